type stream = Cons of int * (unit -> stream)
let rec from n = Cons (n, (fun () -> from (n + 1)))
let rec filter p s = match s with
  Cons (x, rest) -> if p x then Cons (x, (fun () -> filter p (rest ()))) else filter p (rest ())
let rec sieve s = match s with
  Cons (p, rest) -> Cons (p, (fun () -> sieve (filter (fun n -> n mod p <> 0) (rest ()))))
let rec show n s = match s with
  Cons (x, rest) -> if n > 0 then (print_int x; print_string " "; show (n - 1) (rest ()))
let () = show 8 (sieve (from 2)); print_newline ()

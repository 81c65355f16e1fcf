type 'a pair = 'a * 'a
let twice (f : int -> int) (x : int) = (f (f x) : int)
let start : int = 5
let () = print_int (twice (fun n -> n * n) start); print_newline ()

type nat = Z | S of nat
let rec add a b = match a with Z -> b | S n -> S (add n b)
let rec to_int = function Z -> 0 | S n -> 1 + to_int n
let () = print_int (to_int (add (S (S Z)) (S (S (S Z))))); print_newline ()

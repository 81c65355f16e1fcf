let rec map f = function [] -> [] | x :: xs -> f x :: map f xs
let rec filter p = function [] -> [] | x :: xs -> if p x then x :: filter p xs else filter p xs
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec sum = function [] -> 0 | x :: xs -> x + sum xs
let () = print_int (sum (map (fun x -> x * x) (filter (fun x -> x mod 2 = 1) (range 1 20)))); print_newline ()

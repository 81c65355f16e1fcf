let rec insert x l = match l with
  | [] -> [x]
  | y :: ys -> if x <= y then x :: l else y :: insert x ys
let rec sort = function [] -> [] | x :: xs -> insert x (sort xs)
let rec show = function [] -> print_newline () | x :: xs -> print_int x; show xs
let () = show (sort [3; 1; 4; 1; 5; 9; 2; 6])

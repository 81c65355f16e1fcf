let rec fold_left f a = function [] -> a | x :: xs -> fold_left f (f a x) xs
let rec fold_right f l a = match l with [] -> a | x :: xs -> f x (fold_right f xs a)
let () =
  print_int (fold_left (-) 100 [1; 2; 3]); print_string " ";
  print_int (fold_right (-) [1; 2; 3] 100); print_newline ()

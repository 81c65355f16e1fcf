let rec split = function
  | a :: b :: rest -> let (l, r) = split rest in (a :: l, b :: r)
  | short -> (short, [])
let rec merge a b = match (a, b) with
  | ([], l) | (l, []) -> l
  | (x :: xs, y :: ys) -> if x < y then x :: merge xs b else y :: merge a ys
let rec sort = function
  | [] -> []
  | [x] -> [x]
  | l -> let (a, b) = split l in merge (sort a) (sort b)
let rec show = function [] -> print_newline () | x :: xs -> print_int x; show xs
let () = show (sort [8; 3; 5; 1; 9; 2; 7])

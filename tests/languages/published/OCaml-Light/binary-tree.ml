type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) -> if x < y then Node (insert x l, y, r) else Node (l, y, insert x r)
let rec walk = function
  | Leaf -> ()
  | Node (l, x, r) -> walk l; print_int x; print_string " "; walk r
let () = walk (insert 4 (insert 9 (insert 1 (insert 5 Leaf)))); print_newline ()

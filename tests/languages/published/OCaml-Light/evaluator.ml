type expr = Num of int | Add of expr * expr | Mul of expr * expr | Neg of expr
let rec eval = function
  | Num n -> n
  | Add (a, b) -> eval a + eval b
  | Mul (a, b) -> eval a * eval b
  | Neg a -> - (eval a)
let () = print_int (eval (Add (Num 2, Mul (Neg (Num 3), Num 4)))); print_newline ()

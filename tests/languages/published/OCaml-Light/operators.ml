let ( |> ) x f = f x
let ( +++ ) a b = a * 10 + b
let ( @@ ) f x = f x
let () = (1 +++ 2 +++ 3 |> print_int); (print_int @@ succ @@ 4); print_newline ()

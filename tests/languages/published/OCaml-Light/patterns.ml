let describe = function
  | 0 | 1 -> "small"
  | -1 -> "minus one"
  | _ -> "other"
let first_twice = function (x :: _ as l) -> x :: l | [] -> []
let () =
  print_string (describe 1 ^ describe (-1) ^ describe 5);
  print_int (length (first_twice [7; 8])); print_newline ()

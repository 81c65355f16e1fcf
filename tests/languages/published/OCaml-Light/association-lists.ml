exception Missing of int
let rec assoc key = function
  | [] -> raise (Missing key)
  | (k, v) :: rest -> if k = key then v else assoc key rest
let () =
  let table = [(1, "one"); (2, "two")] in
  print_string (assoc 2 table);
  print_string (try assoc 3 table with Missing k -> " no " ^ string_of_int k);
  print_newline ()

let rec repeat s n = if n = 0 then "" else s ^ repeat s (n - 1)
let () = print_string (repeat "ab" 3 ^ "\t" ^ string_of_int (int_of_string "41" + 1) ^ " // done\n")

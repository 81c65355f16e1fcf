let check n = try assert (n > 0); "positive" with Assert_failure _ -> "not positive"
let () = print_string (check 1 ^ ", " ^ check 0); print_newline ()

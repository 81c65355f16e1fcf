let safe a b = try a / b with Division_by_zero -> -1
let () = print_int (safe 7 2); print_int (safe 7 0); print_newline ()

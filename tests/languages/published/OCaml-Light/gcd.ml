let rec gcd a b = match b with 0 -> a | _ -> gcd b (a mod b)
let () = print_int (gcd 1071 462); print_newline ()

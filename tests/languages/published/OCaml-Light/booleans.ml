let loud b = print_string "!"; b
let show b = print_string (if b then "yes" else "no"); print_newline ()
let () = show (false && loud true); show (true || loud false); show (not (1 < 2) || loud true && 2 <> 3)

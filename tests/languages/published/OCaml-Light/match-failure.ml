let only_zero = function 0 -> "zero"
let () = print_string (try only_zero 1 with Match_failure _ -> "no case"); print_newline ()

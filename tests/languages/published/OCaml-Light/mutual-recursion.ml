let rec even n = n = 0 || odd (n - 1)
and odd n = n <> 0 && even (n - 1)
let () = print_string (if even 10 && odd 7 then "both" else "neither"); print_newline ()

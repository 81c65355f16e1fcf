let compose f g x = f (g x)
let rec power f n = if n = 0 then (fun x -> x) else compose f (power f (n - 1))
let () = print_int (power (fun x -> 2 * x + 1) 6 0); print_newline ()

(* A comment (* may nest *), and hold * and ) and ( too. *)
let () = print_int (* here as well *) (( * ) 6 7); print_string "(* not one *)"; print_newline ()

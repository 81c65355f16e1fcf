let cell = ref 20 in
let worker = spawn (cell := !cell * 2) in
join worker; !cell + 2

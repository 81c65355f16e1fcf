let () =
  let composite = array_make 50 false in
  for i = 2 to 49 do
    if not composite.(i) then begin
      print_int i; print_string " ";
      let j = ref (i * i) in
      while !j < 50 do composite.(!j) <- true; j := !j + i done
    end
  done;
  print_newline ()

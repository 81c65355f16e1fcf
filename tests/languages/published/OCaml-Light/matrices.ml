let () =
  let m = [| [| 1; 2 |]; [| 3; 4 |] |] in
  for i = 0 to 1 do
    for j = 0 to 1 do
      print_int (m.(i).(0) * m.(0).(j) + m.(i).(1) * m.(1).(j)); print_string " "
    done
  done;
  print_newline ()

let () =
  let a = array_make 5 0 in
  for i = 0 to 4 do a.(i) <- i * i done;
  let b = array_append a [| 100; 200 |] in
  for i = array_length b - 1 downto 0 do
    print_int (b.(i)); print_string " "
  done;
  print_newline ()

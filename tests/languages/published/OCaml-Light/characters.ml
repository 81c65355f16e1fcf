let () = print_char 'a'; print_char ' '; print_char '\''; print_char '\\'; print_char '\065'; print_char '\n'

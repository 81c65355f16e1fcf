//! A real editor as the client, with the set-up that the manual gives.

use crate::{SUMS, folder_with};
use std::path::Path;
use std::time::Duration;
use std::{env, fs};

/// Ex commands, as a user would type them. `Until` waits for a Vim expression to hold.
const SESSION: &str = r#"
command! -nargs=1 Until if wait(60000, <q-args>) | call writefile([<q-args>], 'failed') | cquit | endif
set hidden
edit two/meaning.cbs
%substitute/= double(/= \/* é😀 *\/ doubel(/
Until luaeval('#vim.diagnostic.get(0)') == 1
call cursor(luaeval('vim.diagnostic.get(0)[1].lnum') + 1, luaeval('vim.diagnostic.get(0)[1].col') + 1)
normal! cwdouble
Until luaeval('#vim.diagnostic.get(0)') == 0
lua vim.lsp.buf.rename('twofold')
Until search('Funcon twofold', 'n')
write
call search('int-add')
lua vim.lsp.buf.definition()
Until expand('%:t') == 'integers.cbs'
Until getline('.')[col('.') - 1:] =~ '^integer-add('
qall!
"#;

#[test]
#[ignore = "needs nvim"]
fn neovim_shows_an_error_renames_and_jumps_into_the_library() {
    let manual = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/editors.md")).unwrap();
    let set_up = manual.split("```lua\n").nth(1).unwrap().split("```").next().unwrap();
    let folder =
        folder_with(&[SUMS[0], SUMS[1], ("init.lua", set_up), ("session.vim", SESSION), (".git/HEAD", "")]);
    let commands = Path::new(env!("CARGO_BIN_EXE_cbs")).parent().unwrap().to_owned();
    let path = env::join_paths([commands].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())));
    let mut neovim = assert_cmd::Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-S", "session.vim"]);
    let home = tempfile::tempdir().unwrap();
    neovim.envs(
        ["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"]
            .map(|name| (name, home.path())),
    );
    let outcome =
        neovim.env("PATH", path.unwrap()).current_dir(&folder).timeout(Duration::from_secs(200)).assert();
    assert_eq!(fs::read_to_string(folder.path().join("failed")).ok(), None);
    outcome.success();
    let expected = SUMS[1].1.replace("= double(", "= /* é😀 */ double(").replace("double", "twofold");
    assert_eq!(fs::read_to_string(folder.path().join(SUMS[1].0)).unwrap(), expected);
}

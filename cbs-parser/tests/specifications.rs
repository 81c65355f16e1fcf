//! `.cbs` files: declarations, recovery from errors, encodings and folders.

use cbs_parser::ast::{DeclarationKind, EntityKind, File, FormulaKind, Item};
use cbs_parser::{MAX_CBS_DEPTH, Source, find_files, parse_cbs};

fn parse(text: &str) -> File {
    let (file, errors) = parse_cbs(&Source::new("t.cbs", text));
    assert!(errors.is_empty(), "{}", errors[0]);
    file
}

fn premises(text: &str) -> Vec<String> {
    let file = parse(&format!("Rule {text}\n ---- \n f(X) ~> X"));
    let DeclarationKind::Rule(rule) = &file.declarations().next().unwrap().kind else { panic!("not a rule") };
    rule.premises.iter().map(|premise| file.source.slice(premise.span).to_owned()).collect()
}

#[test]
fn premises_are_told_apart() {
    for [first, second] in [
        ["V : values", "g(V) ~> W"],
        ["V == not true", "X ---> X'"],
        ["V =/= g(W)", "(V, W) == ( )"],
        ["X --->1 null", "e(R) |- <X, s(S)> --o!(V*), c( )->2 <Y, s(S')>"],
        ["X ~> g\n h(Y)", "T <: values"],
    ] {
        for gap in ["\n", "  ", " // why\n"] {
            assert_eq!(premises(&format!("{first}{gap}{second}")), [first, second]);
        }
    }
}

#[test]
fn arrows_are_numbered_and_composed() {
    let file = parse("Assert f --->1 ; --c(V)->2 3");
    let DeclarationKind::Assert(formula) = &file.declarations().next().unwrap().kind else { panic!() };
    let FormulaKind::Transition(transition) = &formula.kind else { panic!() };
    assert_eq!(transition.arrows.iter().map(|arrow| arrow.number).collect::<Vec<_>>(), [Some(1), Some(2)]);
    assert_eq!(transition.target.term.to_string(), "3");
}

#[test]
fn primes_and_literals_are_told_apart() {
    let file = parse(r"Rule f[[D1'.'D2 E'' ';' E'';' '\' '\'' E']]=g[[E']]");
    let DeclarationKind::Translation(rule) = &file.declarations().next().unwrap().kind else { panic!() };
    assert_eq!(rule.pattern.to_string(), r"D1 '.' D2 E'' ';' E' ';' '\\' '\'' E'");
}

#[test]
fn entities_have_five_kinds() {
    let file = parse(
        "Entity a(_:t) |- _ ---> _  Entity <_, b(_:t)> ---> <_, b(_:t)>  Entity _ --c?(_:t*)-> _
         Entity _ --d!(_:t*)-> _  Entity _ --e(V?:t?)-> _",
    );
    let kinds = file.declarations().map(|declaration| match &declaration.kind {
        DeclarationKind::Entity(entity) => entity.kind,
        other => panic!("{other:?}"),
    });
    use EntityKind::*;
    assert_eq!(kinds.collect::<Vec<_>>(), [Contextual, Mutable, Input, Output, Control]);
}

#[test]
fn comments_and_headings_are_kept() {
    let file = parse(
        "#2.1 Title\n[ Funcon f Alias g ]\nFuncon f : =>t\nAlias g = f\n/*\n  About f.\n    More.\n*/\n\
         Rule f ~> /* inside */ 1\n/* About h. */ Built-in Type h",
    );
    assert!(
        matches!(&file.items[0], Item::Heading(heading) if heading.level == 2 && heading.title == "Title")
    );
    assert!(matches!(&file.items[1], Item::Index(entries) if entries.len() == 2));
    let comments: Vec<_> =
        file.declarations().map(|item| item.comment.as_ref().map(|c| c.text.as_str())).collect();
    assert_eq!(comments, [Some("About f.\n  More."), None, None, Some("About h.")]);
}

#[test]
fn a_comment_describes_the_definition_that_it_touches() {
    let file = parse(
        "# Title\n\n/* Introduction. */\n\nType a\nAlias b = a\n/* About a. */\n\n\
         Funcon c : =>a\nRule c ~> 1\n/* About c. */\n\nType d\n\n/* About e. */\nType e\n/* More. */\n\nType f",
    );
    let comments: Vec<_> =
        file.declarations().map(|item| item.comment.as_ref().map_or("", |c| &c.text)).collect();
    assert_eq!(comments, ["About a.", "", "About c.", "", "", "About e.", ""]);
}

#[test]
fn all_errors_come_in_one_pass() {
    let text = "Funcon f(_:values : =>values\nBuilt-in\nFuncon g =>values\nType good\nRule f(X) → X\n\
                Rule\n  X ---> Y\n  f(X) ---> f(Y)\nSyntax e ::= 'z'-'a'\nFuncons h : t\n\
                Syntax SDF /* context-free syntax ``e ::= e e`` {lefty} */\nType last\n/* open";
    let (file, errors) = parse_cbs(&Source::new("t.cbs", text));
    assert_eq!(
        file.declarations().map(|item| file.source.slice(item.span)).collect::<Vec<_>>(),
        ["Type good", "Type last"]
    );
    insta::assert_snapshot!(errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n\n"));
}

#[test]
fn nesting_is_limited() {
    for (start, open, close, end) in [
        ("Rule f ~> ", "g(", ")", ""),
        ("Type t ~> ", "g ", "", ""),
        ("Syntax s ::= ", "(", ")", ""),
        ("Lexis SDF /* lexical syntax A = ", "(", ")", "*/"),
    ] {
        let nested = |depth| format!("{start}{}x{}{end}", open.repeat(depth), close.repeat(depth));
        parse(&nested(MAX_CBS_DEPTH / 2 - 1));
        let (_, errors) = parse_cbs(&Source::new("t.cbs", nested(100_000)));
        assert_eq!(errors.iter().map(|error| error.code).collect::<Vec<_>>(), ["too-deep"]);
    }
}

#[test]
fn encodings_give_the_same_text() {
    let text = "Type t\r\n/* café */\r\n";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{text}").encode_utf16().flat_map(to_bytes).collect()
    };
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        b"Type t\r/* caf\xe9 */\r".to_vec(),
    ] {
        let source = Source::decode("t.cbs", &bytes).unwrap();
        assert_eq!(source.text(), "Type t\n/* café */\n");
        assert!(parse_cbs(&source).1.is_empty());
    }
}

#[test]
fn a_guessed_encoding_is_refused_in_a_string() {
    let source = Source::decode("t.cbs", b"Rule f ~> \"caf\xe9\"").unwrap();
    assert_eq!(parse_cbs(&source).1[0].code, "encoding");
    assert_eq!(Source::decode("t.cbs", b"\x7fELF\0\0").unwrap_err().code, "encoding");
}

#[cfg(unix)]
#[test]
fn folders_are_walked_in_order_without_links() {
    let root = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("walk");
    let _ = std::fs::remove_dir_all(&root);
    std::fs::create_dir_all(root.join("b")).unwrap();
    for file in ["c.cbs", "b/x.cbs", "a.cbs", "a.txt", ".#a.cbs"] {
        std::fs::write(root.join(file), "").unwrap();
    }
    std::os::unix::fs::symlink(&root, root.join("b/loop")).unwrap();
    let found = find_files(&[root.clone(), root.join("b/../a.cbs")], "cbs").unwrap();
    assert_eq!(found, ["a.cbs", "b/x.cbs", "c.cbs"].map(|file| root.join(file)));
}

#[test]
#[ignore = "needs CBS_BETA, a checkout of plancomps/CBS-beta"]
fn published_specifications_parse() {
    let files = find_files(&[std::env::var("CBS_BETA").expect("CBS_BETA is set")], "cbs").unwrap();
    assert!(files.len() > 100);
    for path in files {
        let (_, errors) = parse_cbs(&Source::read(path).unwrap());
        assert!(errors.is_empty(), "{}", errors[0]);
    }
}

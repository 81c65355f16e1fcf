//! `element-not-in`, and the demand that elements and keys be ground.

use super::{assert_stuck, call, ints, map_of, value, with_machine};
use crate::ir::{Constructor, Count, Declaration, Expr, Id, Kind, Layer, Parameters, TypeDefinition};
use crate::{Library, Term, builtins, known};

const TREES: Id = Id(known::NAMES.len());
const DELAYED: Id = Id(TREES.0 + 3);

/// `trees ::= node(_:trees, _:trees) | leaf`, and a constructor `delayed` with a lazy argument.
fn library() -> Library {
    let constructor = |name, fields| {
        Declaration::new(name, Kind::Constructor(Constructor { of: Some(TREES), algebraic: true, fields }))
    };
    let mut delayed = Declaration::new("delayed", Kind::Constructor(Constructor::default()));
    delayed.parameters = Parameters::new(vec![(Count::One, true)]);
    let declarations = [
        Declaration::new("trees", Kind::Type(TypeDefinition { algebraic: true, ..Default::default() })),
        constructor("node", vec![Expr::Apply(TREES, Vec::new()); 2]),
        constructor("leaf", Vec::new()),
        delayed,
    ];
    let mut library = Library::default();
    library.add(Layer { declarations: (TREES.0..).map(Id).zip(declarations).collect(), ..Layer::default() });
    library
}

fn range(least: i64, most: i64) -> Term {
    value("&", &[value("integers-from", &ints([least])), value("integers-up-to", &ints([most]))])
}

/// How many distinct values of the type can be drawn one after the other, up to 150.
fn draw_all(ty: &Term) -> usize {
    with_machine(&library(), |machine| {
        let mut drawn = Vec::new();
        while drawn.len() < 150 {
            let set = builtins::set(machine, &drawn).unwrap();
            let fresh = builtins::element_not_in(machine, &[ty.clone(), set]).unwrap();
            if fresh.is_empty() {
                break;
            }
            assert!(machine.has_open_type(&fresh, ty.clone()) && !drawn.contains(&fresh), "{fresh:?}");
            drawn.push(fresh);
        }
        drawn.len()
    })
}

#[test]
fn finite_types_run_out() {
    for (ty, size) in [
        (value("empty-type", &[]), 0),
        (range(3, 2), 0),
        (range(-3, 2), 6),
        (range(1000, 1001), 2),
        (value("ascii-characters", &[]), 128),
        (value("|", &[range(1, 3), range(2, 5)]), 5),
        (value("sets", &[range(1, 4)]), 16),
        (value("maps", &[range(1, 2), value("?", &[range(1, 3)])]), 25),
        (map_of(&[(Term::NULL, range(1, 2))]), 3),
    ] {
        assert_eq!(draw_all(&ty), size, "{ty:?}");
    }
}

#[test]
fn infinite_types_do_not() {
    let simple =
        ["atoms", "integers", "values", "datatype-values", "value-types"].map(|name| value(name, &[]));
    let composite = [
        value("integers-up-to", &ints([-7])),
        value("~", &[value("integers", &[])]),
        value("multisets", &[range(1, 1)]),
        value("floats", &[value("binary32", &[])]),
        Term::Const(TREES),
    ];
    for ty in simple.iter().chain(&composite) {
        assert_eq!(draw_all(ty), 150, "{ty:?}");
    }
}

#[test]
fn atoms_are_numbered_after_the_greatest() {
    let set = call("set", &[Term::Atom(4), Term::Atom(2)]);
    assert_eq!(call("element-not-in", &[value("atoms", &[]), set.clone()]), Term::Atom(5));
    assert_stuck("element-not-in", &[Term::Int(1), set]);
}

#[test]
fn computations_are_not_elements_or_keys() {
    let delayed = || value("tuple", &[Term::data(DELAYED, Term::Int(1))]);
    let calls: [(builtins::BuiltIn, _); 8] = [
        (builtins::set, vec![delayed()]),
        (builtins::multiset, vec![delayed()]),
        (builtins::to_string, vec![delayed()]),
        (builtins::map, vec![value("tuple", &[delayed()])]),
        (builtins::map_lookup, vec![map_of(&[]), delayed()]),
        (builtins::is_in_set, vec![delayed(), call("set", &[])]),
        (builtins::set_insert, vec![delayed(), call("set", &[])]),
        (builtins::multiset_insert, vec![delayed(), Term::Int(1), call("multiset", &[])]),
    ];
    with_machine(&library(), |machine| {
        calls.iter().for_each(|(function, arguments)| assert_eq!(function(machine, arguments), None));
        assert!(builtins::map(machine, &[value("tuple", &[Term::Int(1), delayed()])]).is_some());
    });
}

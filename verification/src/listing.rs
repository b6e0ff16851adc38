//! The committed listings of what programs may rely on, in `api/`.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

/// Checks that the listing `name` is what the product now `offers`.
///
/// With `MOTORSCORE_API=add`, what is new is added to the listing. Nothing ever takes a line out.
#[track_caller]
pub fn check(name: &str, offers: impl IntoIterator<Item = String>) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../api")
        .join(name);
    let offers = BTreeSet::from_iter(offers);
    let listed = fs::read_to_string(&path).expect("the listing is committed");
    let may_add = env::var_os("MOTORSCORE_API").is_some_and(|value| value == "add");
    match compare(&listed, &offers) {
        Ok(()) => {}
        Err(Difference::Added(_)) if may_add => {
            let lines = offers.iter().map(|line| format!("{line}\n"));
            fs::write(path, String::from_iter(lines)).expect("the listing can be written");
        }
        Err(Difference::Added(lines)) => panic!(
            "api/{name} lacks these. To promise them for good, run again with MOTORSCORE_API=add:\n{lines}"
        ),
        Err(Difference::Broken(lines)) => {
            panic!("api/{name} promises these, and they are gone or changed:\n{lines}")
        }
    }
}

#[derive(Debug, PartialEq)]
enum Difference {
    Broken(String),
    Added(String),
}

fn compare(listed: &str, offers: &BTreeSet<String>) -> Result<(), Difference> {
    let listed = BTreeSet::from_iter(listed.lines());
    let offers = BTreeSet::from_iter(offers.iter().map(String::as_str));
    let only =
        |one: &BTreeSet<&str>, other| Vec::from_iter(one.difference(other).copied()).join("\n");
    match (only(&listed, &offers), only(&offers, &listed)) {
        (gone, _) if !gone.is_empty() => Err(Difference::Broken(gone)),
        (_, new) if !new.is_empty() => Err(Difference::Added(new)),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    // verifies: REQ-STABLE-01
    #[test]
    fn a_change_is_a_break_and_an_addition_is_not() {
        let with = |offers: &[&str]| {
            compare(
                "a\nb(x)\n",
                &offers.iter().map(|&line| line.into()).collect(),
            )
        };
        assert_eq!(with(&["b(x)", "a"]), Ok(()));
        assert_eq!(
            with(&["a", "b(x)", "c"]),
            Err(Difference::Added("c".into()))
        );
        assert_eq!(with(&["a", "b(y)"]), Err(Difference::Broken("b(x)".into())));
        assert_eq!(with(&["b(x)"]), Err(Difference::Broken("a".into())));
    }
}

//! Joins printed processes, with brackets where they are needed.

/// A state that is wider is printed with one thread on each line. This leaves room for an indent in 100 columns.
pub(crate) const WIDTH: usize = 96;
/// Stands for what is left out.
pub(crate) const CUT: &str = "…";

pub(crate) fn parallel(operands: &[String]) -> String {
    if operands.is_empty() { "0".to_owned() } else { operands.join(" | ") }
}

/// The composition of these operands in a form that can follow a dot.
pub(crate) fn tight(operands: &[String]) -> String {
    match operands {
        [only] if !is_choice(only) => only.clone(),
        [] => parallel(operands),
        _ => format!("({})", parallel(operands)),
    }
}

/// Whether a printed thread has a `+` or a `(+)` outside all brackets.
fn is_choice(printed: &str) -> bool {
    let mut depth = 0;
    printed.char_indices().any(|(at, character)| {
        depth += i32::from(matches!(character, '(' | '[')) - i32::from(matches!(character, ')' | ']'));
        depth == 0 && (printed[at..].starts_with(" + ") || printed[at..].starts_with(" (+) "))
    })
}

/// Brackets a branch in which a `let` could take the following `else` for its own.
pub(crate) fn before_else(branch: String) -> String {
    if branch.contains("let ") && !branch.starts_with('(') { format!("({branch})") } else { branch }
}

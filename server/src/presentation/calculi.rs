//! Lists the calculi in a sentence.

use mobilens_ide::Calculus;

/// Gives a list such as ".pi, .amb or .spi", with `prefix` before each extension and `conjunction` before the last.
pub fn listed(prefix: &str, conjunction: &str) -> String {
    let [others @ .., last] = Calculus::ALL.map(|calculus| format!("{prefix}{}", calculus.extension()));
    format!("{} {conjunction} {last}", others.join(", "))
}

//! What to tell the user about a mistyped word.

use mobilens_ide::{Code, nearest_word};

/// The code with this name, or what to tell the user.
pub fn code(name: &str) -> Result<Code, String> {
    Code::from_name(name).ok_or_else(|| {
        let guess = did_you_mean(name, Code::ALL.iter().map(|code| code.name()));
        let advice = guess.unwrap_or_else(|| "`mobilens explain` lists them".into());
        format!("`{name}` is not a diagnostic code; {advice}")
    })
}

pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest_word(word, known).map(|nearest| format!("did you mean `{nearest}`?"))
}

//! How well what was typed fits an item of a list.

/// The better fits come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Name,
    Start,
    Phrase,
    /// Each word is there, in any order.
    Words,
    /// Each word is there, with this many letters left out in all.
    Gaps(usize),
}

/// How well `search` fits `text`, which also goes by `name`. All three are in lower case.
pub(super) fn fit(search: &str, name: &str, text: &str) -> Option<Fit> {
    if search == name {
        return Some(Fit::Name);
    }
    if text.starts_with(search) {
        return Some(Fit::Start);
    }
    if text.contains(search) {
        return Some(Fit::Phrase);
    }
    let mut gaps = 0;
    for word in search.split_whitespace() {
        if !text.contains(word) {
            gaps += fewest_gaps(word, text)?;
        }
    }
    Some(if gaps == 0 { Fit::Words } else { Fit::Gaps(gaps) })
}

/// How many letters lie between those of `word`, where it starts at the start of a word of `text`.
fn fewest_gaps(word: &str, text: &str) -> Option<usize> {
    let is_word_start = |at: usize| !text[..at].ends_with(char::is_alphanumeric);
    let first = word.chars().next()?;
    let starts = text.match_indices(first).map(|(at, _)| at).filter(|&at| is_word_start(at));
    starts.filter_map(|at| gaps(word, &text[at..])).min()
}

fn gaps(word: &str, text: &str) -> Option<usize> {
    let mut letters = text.chars();
    let mut gaps = 0;
    for wanted in word.chars() {
        gaps += letters.position(|letter| letter == wanted)?;
    }
    Some(gaps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_order_and_gaps_are_forgiven_but_rank_lower() {
        let fit = |search| fit(search, "save_code", "save the assembled code");
        assert_eq!(
            ["save_code", "save th", "assembled", "code save", "svcode", "cde sve", "ved", "load"]
                .map(fit),
            [
                Some(Fit::Name),
                Some(Fit::Start),
                Some(Fit::Phrase),
                Some(Fit::Words),
                Some(Fit::Gaps(17)),
                Some(Fit::Gaps(2)),
                None,
                None
            ]
        );
    }
}

//! Fuzzy matching of a search against the items of a list.

/// The quality of a match. Better matches sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Name,
    Start,
    Phrase,
    /// Every word of the search occurs, in any order.
    Words,
    /// Every word occurs as an abbreviation, which skips this many letters in total.
    Gaps(usize),
}

/// Ranks how well `search` matches an item's `name` and `text`. All three are in lower case.
pub(super) fn rank(search: &str, name: &str, text: &str) -> Option<Rank> {
    if search == name {
        return Some(Rank::Name);
    }
    if text.starts_with(search) {
        return Some(Rank::Start);
    }
    if text.contains(search) {
        return Some(Rank::Phrase);
    }
    let mut gaps = 0;
    for word in search.split_whitespace() {
        if !text.contains(word) {
            gaps += fewest_gaps(word, text)?;
        }
    }
    Some(if gaps == 0 { Rank::Words } else { Rank::Gaps(gaps) })
}

/// Returns the fewest letters that `word` skips as an abbreviation starting at a word of `text`.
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
    fn word_order_and_gaps_are_accepted_but_rank_lower() {
        let rank = |search| rank(search, "save_code", "save the assembled code");
        assert_eq!(
            ["save_code", "save th", "assembled", "code save", "svcode", "cde sve", "ved", "load"]
                .map(rank),
            [
                Some(Rank::Name),
                Some(Rank::Start),
                Some(Rank::Phrase),
                Some(Rank::Words),
                Some(Rank::Gaps(17)),
                Some(Rank::Gaps(2)),
                None,
                None
            ]
        );
    }
}

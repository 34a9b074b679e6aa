//! The protocols' language: every word is a prefix, with no stemming and no stop words.

use std::iter::Peekable;

use super::{DEEPEST, MOST_WORDS, Node, Scope};
use crate::model::words;

#[derive(PartialEq)]
enum Token {
    Word(String),
    And,
    Or,
    Open,
    Close,
}

type Tokens = Peekable<std::vec::IntoIter<Token>>;

fn check_length(words: usize) -> Result<(), String> {
    if words > MOST_WORDS {
        Err(format!("a search may have {MOST_WORDS} words at most"))
    } else {
        Ok(())
    }
}

/// All of the words, where `and`, `or` and brackets mean nothing. `None` when there are none.
pub(crate) fn plain(text: &str, scope: &Scope) -> Result<Option<Node>, String> {
    let words = words::split(text);
    check_length(words.len())?;
    Ok(Node::all(words.into_iter().map(|word| Node::Prefix(word, scope.clone())).collect()))
}

/// Words with `and`, `or` and brackets.
pub(crate) fn parse(text: &str, scope: &Scope) -> Result<Option<Node>, String> {
    let mut tokens = Vec::new();
    for chunk in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        match chunk {
            "(" => tokens.push(Token::Open),
            ")" => tokens.push(Token::Close),
            _ if chunk.eq_ignore_ascii_case("and") => tokens.push(Token::And),
            _ if chunk.eq_ignore_ascii_case("or") => tokens.push(Token::Or),
            _ => tokens.extend(words::split(chunk).into_iter().map(Token::Word)),
        }
    }
    check_length(tokens.iter().filter(|token| matches!(token, Token::Word(_))).count())?;
    // With nothing to connect, a connector is a word: `or` finds "order".
    if matches!(tokens[..], [] | [Token::And | Token::Or]) {
        return plain(text, scope);
    }
    let mut tokens = tokens.into_iter().peekable();
    let node = alternatives(&mut tokens, scope, 0)?;
    tokens.next().map_or(Ok(Some(node)), |_| Err(UNBALANCED.to_owned()))
}

const UNBALANCED: &str = "the brackets do not balance";

fn alternatives(tokens: &mut Tokens, scope: &Scope, depth: usize) -> Result<Node, String> {
    let mut any = Vec::new();
    loop {
        let mut all = vec![operand(tokens, scope, depth)?];
        while tokens.next_if_eq(&Token::And).is_some()
            || matches!(tokens.peek(), Some(Token::Word(_) | Token::Open))
        {
            all.push(operand(tokens, scope, depth)?);
        }
        any.extend(Node::all(all));
        if tokens.next_if_eq(&Token::Or).is_none() {
            return Ok(Node::any(any).unwrap_or(Node::Any(Vec::new())));
        }
    }
}

fn operand(tokens: &mut Tokens, scope: &Scope, depth: usize) -> Result<Node, String> {
    match tokens.next() {
        Some(Token::Word(word)) => Ok(Node::Prefix(word, scope.clone())),
        Some(Token::Open) if depth == DEEPEST => {
            Err(format!("brackets may nest {DEEPEST} deep at most"))
        }
        Some(Token::Open) if tokens.peek().is_some() => {
            let inside = alternatives(tokens, scope, depth + 1)?;
            tokens.next_if_eq(&Token::Close).map(|_| inside).ok_or_else(|| UNBALANCED.to_owned())
        }
        Some(Token::Open) => Err(UNBALANCED.to_owned()),
        Some(Token::Close) if depth == 0 => Err(UNBALANCED.to_owned()),
        _ => Err("`and`, `or` or a pair of brackets lacks a word".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn prefix(word: &str) -> Node {
        Node::Prefix(word.to_owned(), Scope::Everywhere)
    }

    #[test]
    fn and_binds_tighter_than_or_in_any_case() {
        let expected = Node::Any(vec![prefix("a"), Node::All(vec![prefix("b"), prefix("c")])]);
        for text in ["a or b and c", "A OR b c", "a Or(b AND (c))"] {
            assert_eq!(parse(text, &Scope::Everywhere), Ok(Some(expected.clone())), "{text}");
        }
    }

    #[test]
    fn what_is_outside_the_grammar_is_refused() {
        for text in ["(a", "a)", ")a(", "(", "a or", "and a", "()", &"(".repeat(9999)] {
            assert!(parse(text, &Scope::Everywhere).is_err(), "{text}");
        }
    }
}

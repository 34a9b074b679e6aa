//! The search box's language. Any text is a query: what is not syntax is words.

use std::iter::Peekable;

use super::stop_words::is_stop_word;
use super::{DEEPEST, MOST_WORDS, Node, Scope};
use crate::catalogue::tex;
use crate::index::terms::{self, Field};
use crate::model::{Tag, words};

/// What words with no operator between them mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mode {
    #[default]
    All,
    Any,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Query {
    /// `None` when nothing was asked.
    pub root: Option<Node>,
    pub mode: Mode,
    /// The parts of `root` that were chosen from lists, not typed.
    pub filters: Vec<Node>,
    /// The words sought, in order and with repeats, less stop words and exclusions.
    pub(super) sequence: Vec<String>,
}

#[derive(Debug, PartialEq)]
enum Token<'a> {
    Chunk(&'a str),
    Quoted(&'a str),
    Label(Label),
    Open,
    Close,
    And,
    Or,
    Not,
}

#[derive(Clone, Debug, PartialEq)]
enum Label {
    Words(Scope),
    Number,
    Year,
    Publisher,
    Series,
}

impl Label {
    fn named(name: &str) -> Option<Label> {
        Some(match name.to_ascii_lowercase().as_str() {
            "title" => Label::Words(Scope::field(Field::TITLE)),
            "author" => Label::Words(Scope::authors()),
            "abstract" => Label::Words(Scope::field(Field::ABSTRACT)),
            "keyword" => Label::Words(Scope::field(Field::of(Tag::Keyword))),
            "text" => Label::Words(Scope::field(Field::TEXT)),
            "number" => Label::Number,
            "year" => Label::Year,
            "publisher" => Label::Publisher,
            "series" => Label::Series,
            _ => return None,
        })
    }
}

const QUOTES: [char; 4] = ['"', '“', '”', '„'];

fn tokenize(mut text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut at_word_start = true;
    while let Some(first) = text.chars().next() {
        let rest = &text[first.len_utf8()..];
        let chunk_end =
            text.find(|c: char| c.is_whitespace() || "()".contains(c) || QUOTES.contains(&c));
        let chunk = &text[..chunk_end.unwrap_or(text.len())];
        let label = chunk.split_once(':').and_then(|(name, _)| Some((name, Label::named(name)?)));
        let negates = first == '-'
            && at_word_start
            && rest.starts_with(|c: char| c.is_alphanumeric() || c == '(' || QUOTES.contains(&c));
        let (token, after) = match first {
            '(' => (Some(Token::Open), rest),
            ')' => (Some(Token::Close), rest),
            _ if QUOTES.contains(&first) => match rest.split_once(QUOTES) {
                Some((inside, after)) => (Some(Token::Quoted(inside)), after),
                None => (None, rest),
            },
            _ if first.is_whitespace() => (None, rest),
            _ if negates => (Some(Token::Not), rest),
            _ => match label {
                Some((name, label)) => (Some(Token::Label(label)), &text[name.len() + 1..]),
                None => {
                    let token = match chunk {
                        "NOT" => Token::Not,
                        _ if chunk.eq_ignore_ascii_case("and") => Token::And,
                        _ if chunk.eq_ignore_ascii_case("or") => Token::Or,
                        _ => Token::Chunk(chunk),
                    };
                    (Some(token), &text[chunk.len()..])
                }
            },
        };
        at_word_start = first.is_whitespace() || first == '(';
        tokens.extend(token);
        text = after;
    }
    tokens
}

impl Query {
    pub fn parse(text: &str, mode: Mode) -> Query {
        Self::parse_in(text, mode, Scope::Everywhere)
    }

    /// Parses what was typed into one field of a form.
    pub fn parse_in(text: &str, mode: Mode, scope: Scope) -> Query {
        let text = tex::to_unicode(text);
        let read = |keeps_stop_words| {
            let mut parser = Parser {
                tokens: tokenize(&text).into_iter().peekable(),
                mode,
                keeps_stop_words,
                is_excluding: false,
                words_left: MOST_WORDS,
                sequence: Vec::new(),
            };
            let mut parts = Vec::new();
            while parser.tokens.peek().is_some() {
                parts.extend(parser.alternatives(&Label::Words(scope.clone()), 0));
                parser.tokens.next_if_eq(&Token::Close);
            }
            Query {
                root: parser.side_by_side(parts),
                mode,
                filters: Vec::new(),
                sequence: parser.sequence,
            }
        };
        let query = read(false);
        if query.sequence.is_empty() { read(true) } else { query }
    }

    /// Both queries, or with `Mode::Any` either.
    pub fn combine(mut self, other: Query, how: Mode) -> Query {
        let roots = self.root.into_iter().chain(other.root).collect();
        self.root = if how == Mode::All { Node::all(roots) } else { Node::any(roots) };
        self.sequence.extend(other.sequence);
        self
    }

    /// Each distinct stem, a word that has it, and its weight. Saying a word again counts, but for
    /// less each time.
    pub fn weighed_roots(&self) -> Vec<(String, &str, f32)> {
        let mut roots: Vec<(String, &str, f32)> = Vec::new();
        for word in &self.sequence {
            let root = terms::stem(word);
            match roots.iter_mut().find(|known| known.0 == root) {
                Some(known) => known.2 += 1.0,
                None => roots.push((root.into_owned(), word, 1.0)),
            }
        }
        roots
            .into_iter()
            .map(|(root, word, times)| (root, word, 8.0 * times / (7.0 + times)))
            .collect()
    }

    pub fn narrowed(mut self, filter: Node) -> Query {
        self.filters.push(filter.clone());
        self.combine(Query { root: Some(filter), ..Query::default() }, Mode::All)
    }
}

struct Parser<'a> {
    tokens: Peekable<std::vec::IntoIter<Token<'a>>>,
    mode: Mode,
    keeps_stop_words: bool,
    is_excluding: bool,
    words_left: usize,
    sequence: Vec<String>,
}

impl Parser<'_> {
    fn alternatives(&mut self, label: &Label, depth: usize) -> Option<Node> {
        let mut any = Vec::new();
        let mut row: Vec<Node> = Vec::new();
        let mut follows_and = false;
        while let Some(token) = self.tokens.next_if(|token| *token != Token::Close) {
            match token {
                Token::Or => any.extend(self.side_by_side(std::mem::take(&mut row))),
                Token::And => follows_and = true,
                operand => {
                    let node = self.operand(operand, label, depth);
                    let binds = std::mem::take(&mut follows_and) && self.mode == Mode::Any;
                    let before = row.pop_if(|_| binds);
                    row.extend(Node::all(before.into_iter().chain(node).collect()));
                }
            }
        }
        any.extend(self.side_by_side(row));
        Node::any(any)
    }

    /// Exclusions and filters narrow the result in either mode.
    fn side_by_side(&self, nodes: Vec<Node>) -> Option<Node> {
        if self.mode == Mode::All {
            return Node::all(nodes);
        }
        let narrows = |node: &Node| {
            matches!(node, Node::Not(_) | Node::Years(_) | Node::Publisher(_) | Node::Series(_))
        };
        let (mut all, any): (Vec<_>, _) = nodes.into_iter().partition(narrows);
        all.extend(Node::any(any));
        Node::all(all)
    }

    fn operand(&mut self, token: Token, label: &Label, depth: usize) -> Option<Node> {
        let is_operand = |token: &Token| !matches!(token, Token::Close | Token::And | Token::Or);
        match token {
            Token::Chunk(text) | Token::Quoted(text) => {
                self.leaf(text, label, matches!(token, Token::Quoted(_)))
            }
            _ if depth >= DEEPEST => None,
            Token::Open => {
                let inside = self.alternatives(label, depth + 1);
                self.tokens.next_if_eq(&Token::Close);
                inside
            }
            Token::Label(label) => {
                let next = self.tokens.next_if(is_operand)?;
                self.operand(next, &label, depth + 1)
            }
            Token::Not => {
                let next = self.tokens.next_if(is_operand)?;
                let was_excluding = std::mem::replace(&mut self.is_excluding, true);
                let excluded = self.operand(next, label, depth + 1);
                self.is_excluding = was_excluding;
                Some(Node::Not(Box::new(excluded?)))
            }
            Token::Close | Token::And | Token::Or => None,
        }
    }

    fn leaf(&mut self, text: &str, label: &Label, is_quoted: bool) -> Option<Node> {
        self.words_left = self.words_left.checked_sub(1)?;
        let scope = match label {
            Label::Words(scope) => scope,
            Label::Number => return Some(Node::Number(text.to_owned())),
            Label::Publisher => return Some(Node::Publisher(text.to_owned())),
            Label::Series => return Some(Node::Series(text.to_owned())),
            Label::Year => {
                let (from, to) =
                    text.split_once("..").or(text.split_once('-')).unwrap_or((text, text));
                let year =
                    |text: &str, open| if text.is_empty() { Some(open) } else { text.parse().ok() };
                let years = year(from, 1).zip(year(to, u16::MAX));
                return Some(
                    years.map_or(Node::Any(Vec::new()), |(from, to)| Node::Years(from..=to)),
                );
            }
        };
        // Words with nothing between them are characters of a script that has no spaces.
        let mut runs: Vec<Vec<String>> = Vec::new();
        let mut last_end = None;
        words::for_each(text, |word, range| {
            match runs.last_mut().filter(|_| is_quoted || last_end == Some(range.start)) {
                Some(run) => run.push(word.to_owned()),
                None => runs.push(vec![word.to_owned()]),
            }
            last_end = Some(range.end);
        });
        let count = runs.iter().map(Vec::len).sum::<usize>();
        self.words_left = (self.words_left + 1).checked_sub(count)?;
        let has_star = text.trim_end_matches([',', '.', ';']).ends_with('*');
        let prefix = runs.pop_if(|run| has_star && run.len() == 1).and_then(|mut run| run.pop());
        // "He" and "Do" are surnames too.
        let is_name = *scope == Scope::authors()
            || self.mode == Mode::All
                && !self.sequence.is_empty()
                && text.starts_with(char::is_uppercase);
        let keeps_stop_words = self.keeps_stop_words || self.is_excluding || is_name;
        let mut nodes = Vec::new();
        for run in runs {
            if !self.is_excluding {
                let sought = run.iter().filter(|word| self.keeps_stop_words || !is_stop_word(word));
                self.sequence.extend(sought.cloned());
            }
            match &run[..] {
                [word] if !is_quoted && !keeps_stop_words && is_stop_word(word) => {}
                [word] if !is_quoted => nodes.push(Node::Word(word.clone(), scope.clone())),
                [_, _, _, ..] if !is_quoted && self.mode == Mode::Any && !self.is_excluding => {
                    nodes.extend(
                        run.windows(2).map(|pair| Node::Phrase(pair.to_vec(), scope.clone())),
                    );
                }
                _ => nodes.push(Node::Phrase(run, scope.clone())),
            }
        }
        nodes.extend(prefix.map(|prefix| Node::Prefix(prefix, scope.clone())));
        if self.is_excluding { Node::all(nodes) } else { self.side_by_side(nodes) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn word(text: &str) -> Node {
        Node::Word(text.to_owned(), Scope::Everywhere)
    }

    fn root(text: &str) -> Node {
        Query::parse(text, Mode::All).root.unwrap()
    }

    #[test]
    fn the_operators_build_the_tree_they_spell() {
        let title = Scope::field(Field::TITLE);
        let expected = Node::All(vec![
            Node::Phrase(vec!["of".into(), "files".into()], title),
            Node::Any(vec![word("log"), Node::Prefix("cach".into(), Scope::Everywhere)]),
            Node::Not(Box::new(word("nfs"))),
            Node::Years(1990..=1992),
        ]);
        assert_eq!(root("Title:“of files” and (log OR cach*) -NFS year:1990..1992"), expected);
    }

    #[test]
    fn pasted_punctuation_is_not_syntax() {
        let expected = Node::All(["zebra", "log", "structured", "system"].map(word).to_vec());
        for text in ["Zebra: a log-structured - \"system", ") zebra log structured (system and"] {
            assert_eq!(
                Query::parse(text, Mode::All).sequence,
                ["zebra", "log", "structured", "system"]
            );
        }
        assert_eq!(root("zebra: the log -- structured, system?"), expected);
    }

    #[test]
    fn stop_words_count_when_they_are_all_there_is() {
        assert_eq!(root("to be"), Node::All(vec![word("to"), word("be")]));
    }

    #[test]
    fn any_text_parses() {
        let mut random = fastrand::Rng::with_seed(6);
        let pieces = [
            "(", ")", "\"", "-", " ", "or ", "and ", "NOT ", "title:", "year:", "é", "分", "x",
            "*", "\\",
        ];
        let mut asked = 0;
        for _ in 0..20_000 {
            let text: String =
                (0..random.usize(..14)).map(|_| pieces[random.usize(..15)]).collect();
            let mode = if random.bool() { Mode::All } else { Mode::Any };
            asked += usize::from(Query::parse(&text, mode).root.is_some());
        }
        assert!(asked > 5000);
        assert!(Query::parse(&format!("{}x", "(-".repeat(50_000)), Mode::All).sequence.len() <= 1);
    }
}

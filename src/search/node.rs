//! A query as a tree.

use std::ops::RangeInclusive;

use crate::index::terms::Field;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    /// Any word with the same root.
    Word(String, Scope),
    Prefix(String, Scope),
    /// These very words, side by side.
    Phrase(Vec<String>, Scope),
    /// Part of the docid's string, without case.
    Number(String),
    Years(RangeInclusive<u16>),
    Publisher(String),
    Series(String),
    /// A name in the list of authors, in any of its spellings.
    Author(String),
    /// With no children, every document.
    All(Vec<Node>),
    /// With no children, no document.
    Any(Vec<Node>),
    Not(Box<Node>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Scope {
    /// The ranked fields and the text.
    Everywhere,
    In(Vec<Field>),
}

impl Scope {
    pub fn field(field: Field) -> Scope {
        Scope::In(vec![field])
    }

    pub fn authors() -> Scope {
        Scope::In(vec![Field::AUTHOR, Field::CORP_AUTHOR])
    }

    /// What the protocols call `any`.
    pub fn described() -> Scope {
        Scope::In(vec![Field::TITLE, Field::AUTHOR, Field::CORP_AUTHOR, Field::ABSTRACT])
    }

    pub(super) fn fields(&self) -> Vec<Field> {
        match self {
            Scope::Everywhere => Field::ranked().collect(),
            Scope::In(fields) => fields.clone(),
        }
    }
}

impl Node {
    /// `None` when there is nothing to join.
    pub fn all(nodes: Vec<Node>) -> Option<Node> {
        Self::join(nodes, Node::All)
    }

    pub fn any(nodes: Vec<Node>) -> Option<Node> {
        Self::join(nodes, Node::Any)
    }

    fn join(nodes: Vec<Node>, join: fn(Vec<Node>) -> Node) -> Option<Node> {
        let mut distinct = Vec::with_capacity(nodes.len());
        for node in nodes {
            if !distinct.contains(&node) {
                distinct.push(node);
            }
        }
        if distinct.len() > 1 { Some(join(distinct)) } else { distinct.pop() }
    }

    /// Visits the words, prefixes and phrases that a match may hold.
    pub(super) fn for_each_sought<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        match self {
            Node::Word(..) | Node::Prefix(..) | Node::Phrase(..) => visit(self),
            Node::All(nodes) | Node::Any(nodes) => {
                nodes.iter().for_each(|node| node.for_each_sought(visit));
            }
            _ => {}
        }
    }
}

//! Sites that speak only Dienst 3.5 or 1.0: our queries in their words, and their replies in ours.

use std::collections::{BTreeMap, BTreeSet};

use super::Remote;
use super::client::{Failure, LARGEST_ANSWER};
use super::remote::LARGEST_LIST;
use super::wire::{self, Answer, Description, Hit, Publisher};
use crate::catalogue::rfc1807;
use crate::index::terms::{self, Field};
use crate::model::{self, Date, DocId, url};
use crate::search::{Node, Scope};

/// Dienst 1.0 has no `or`, so each word of a query costs a request for each field.
const MOST_WORDS_1: usize = 8;

type Result<T> = std::result::Result<T, Failure>;

pub(super) fn description(ids: &[DocId]) -> Description {
    let publishers: BTreeSet<_> = ids.iter().map(|id| &id.publisher).collect();
    let publishers = publishers.into_iter().map(|id| Publisher {
        id: id.clone(),
        name: id.clone(),
        aliases: Vec::new(),
    });
    Description {
        publishers: publishers.collect(),
        documents: ids.len() as u64,
        ..Description::default()
    }
}

pub(super) fn media_type_of(format: &str) -> &str {
    match format {
        "postscript" => "application/postscript",
        "pdf" => "application/pdf",
        "text" | "ocr" => "text/plain",
        "html" => "text/html",
        "dvi" => "application/x-dvi",
        "scanned" => "image/tiff",
        "inline" => "image/gif",
        other => other,
    }
}

/// The lines after a Dienst 3.5 list's header, and the count that it gives.
pub(super) fn list_3(text: &str) -> Result<(usize, Vec<&str>)> {
    let mut lines = text.lines();
    let version = lines.next().filter(|line| line.starts_with("Version:"));
    let count = version.and_then(|_| {
        lines.next()?.strip_prefix("Count:")?.split_whitespace().next()?.parse().ok()
    });
    Ok((count.ok_or(Failure::Garbled("a Dienst list"))?, lines.collect()))
}

pub(super) fn records_3(text: &str) -> Result<Vec<Hit>> {
    let (count, lines) = list_3(text)?;
    let records = lines.chunks(5).filter(|record| record.len() > 1).map(|record| {
        let field =
            |at: usize| record.get(at).map(|line| line.trim()).filter(|line| !line.is_empty());
        Some(Hit {
            docid: wire::docid(field(1).filter(|_| field(0).is_none())?)?.to_string(),
            title: field(2).map(str::to_owned),
            authors: field(3)
                .into_iter()
                .flat_map(|names| names.split(';'))
                .map(str::to_owned)
                .collect(),
            date: field(4).map(str::to_owned),
            ..Hit::default()
        })
    });
    let hits: Option<Vec<_>> = records.take(count).collect();
    hits.filter(|hits| hits.len() == count).ok_or(Failure::Garbled("a Dienst list of records"))
}

pub(super) fn records_1(text: &str) -> Result<Vec<Hit>> {
    let mut hits = Vec::new();
    for record in text.split("\n\n").filter(|record| !record.trim().is_empty()) {
        let (mut hit, mut publisher, mut local, mut linked) = (Hit::default(), None, None, None);
        let unfolded = record.replace("\n ", "\r");
        for (name, value) in unfolded.split('\n').filter_map(|line| line.split_once(':')) {
            let text = wire::clean(value);
            match name.to_ascii_lowercase().as_str() {
                "x-publisher" => publisher = Some(text),
                "x-docid" => local = Some(text),
                "title" => hit.title = Some(text),
                "author" => hit.authors.push(text),
                "x-date" => hit.date = Some(text),
                "url" => linked = linked.or_else(|| docid_in(&value.replace('\r', ""))),
                _ => {}
            }
        }
        // The draft's own examples leave the series out of `X-DocID`, but not out of the URL.
        let named = publisher
            .zip(local)
            .and_then(|(publisher, local)| wire::docid(&format!("{publisher}:{local}")));
        hit.docid =
            linked.or(named).ok_or(Failure::Garbled("a Dienst 1.0 list of records"))?.to_string();
        hits.push(hit);
    }
    Ok(hits)
}

fn docid_in(link: &str) -> Option<DocId> {
    let (docid, _verb) =
        link.split('?').next()?.split_once("/dienst/1.0/rep/")?.1.rsplit_once('/')?;
    wire::docid(&percent_encoding::percent_decode_str(docid).decode_utf8_lossy())
}

pub(super) fn record_1(remote: &Remote, id: &DocId) -> Result<String> {
    let hits = records_1(&remote.text("/dienst/1.0/index/contents", LARGEST_LIST)?)?;
    let document = hits.iter().filter_map(Hit::document).find(|document| document.id == *id);
    let (document, mut text) = (
        document.ok_or(Failure::Status(404, format!("there is no document {id}")))?,
        String::new(),
    );
    rfc1807::write(&document.record, id, Date::at(model::now()), &mut text);
    Ok(text)
}

/// The keyword of a 3.5 search that covers the scope, if one does.
fn keyword(scope: &Scope) -> Option<&'static str> {
    match scope {
        Scope::Everywhere => Some("any"),
        Scope::In(fields) => {
            [(Field::TITLE, "title"), (Field::AUTHOR, "author"), (Field::ABSTRACT, "abstract")]
                .into_iter()
                .find_map(|(field, name)| fields.contains(&field).then_some(name))
        }
    }
}

/// The prefixes that stand for a leaf, all of which must hold: these sites do not stem.
fn prefixes(node: &Node) -> Option<(Vec<String>, &Scope)> {
    match node {
        Node::Word(word, scope) if *scope == Scope::authors() => Some((vec![word.clone()], scope)),
        Node::Word(word, scope) => {
            Some((vec![terms::stem_prefix(&terms::stem(word)).to_owned()], scope))
        }
        Node::Prefix(word, scope) => Some((vec![word.clone()], scope)),
        Node::Phrase(words, scope) => Some((
            words.iter().filter(|word| !matches!(&***word, "and" | "or")).cloned().collect(),
            scope,
        )),
        _ => None,
    }
}

/// An expression that matches at least what `node` does, and the keyword to give it under.
fn expression(node: &Node) -> Option<(&'static str, String)> {
    let (parts, connective): (Vec<_>, _) = match node {
        Node::All(nodes) => (nodes.iter().filter_map(expression).collect(), " and "),
        Node::Any(nodes) => (nodes.iter().map(expression).collect::<Option<_>>()?, " or "),
        leaf => {
            let (words, scope) = prefixes(leaf)?;
            (
                words
                    .into_iter()
                    .map(|word| Some((keyword(scope)?, word)))
                    .collect::<Option<_>>()?,
                " and ",
            )
        }
    };
    let shared =
        Some(parts.first()?.0).filter(|first| parts.iter().all(|(keyword, _)| keyword == first));
    let wrapped = |text: String| if text.contains(' ') { format!("({text})") } else { text };
    Some((
        shared.unwrap_or("any"),
        parts.into_iter().map(|(_, text)| wrapped(text)).collect::<Vec<_>>().join(connective),
    ))
}

fn conjuncts(node: &Node) -> Vec<&Node> {
    match node {
        Node::All(nodes) => nodes.iter().flat_map(conjuncts).collect(),
        other => vec![other],
    }
}

/// Whether a hit passes what can be told from its docid and date. `holds` answers for words.
fn passes(node: &Node, hit: &Hit, holds: &dyn Fn(&Node, &Hit) -> bool) -> bool {
    let (publisher, local) = hit.docid.split_once(':').unwrap_or_default();
    match node {
        Node::All(nodes) => nodes.iter().all(|node| passes(node, hit, holds)),
        Node::Any(nodes) => nodes.iter().any(|node| passes(node, hit, holds)),
        Node::Not(node) => !passes(node, hit, holds),
        Node::Publisher(id) => publisher.eq_ignore_ascii_case(id),
        Node::Number(part) => local.to_lowercase().contains(&part.to_lowercase()),
        Node::Years(years) => {
            hit.date.as_deref().and_then(Date::parse).is_some_and(|date| years.contains(&date.year))
        }
        Node::Series(_) | Node::Author(_) => false,
        leaf => holds(leaf, hit),
    }
}

fn answer(hits: Vec<Hit>) -> Answer {
    Answer { total: hits.len(), hits, ..Answer::default() }
}

pub(super) fn search_3(remote: &Remote, root: &Node) -> Result<Answer> {
    let fetch = |criteria: &BTreeMap<&str, String>| {
        let query = url::query(criteria.iter().map(|(name, value)| (*name, value.as_str())));
        records_3(&remote.text(&format!("/Server/IndexBoolean/{query}"), LARGEST_ANSWER)?)
    };
    let (mut criteria, mut excluded, mut rest) =
        (BTreeMap::<&str, String>::new(), BTreeSet::new(), Vec::new());
    for node in conjuncts(root) {
        match (node, expression(node)) {
            (_, Some((keyword, text))) => {
                let all = criteria.entry(keyword).or_default();
                *all = if all.is_empty() { text } else { format!("({all}) and ({text})") };
            }
            (Node::Not(inner), _) if expression(inner).is_some() => {
                excluded.extend(
                    fetch(&expression(inner).into_iter().collect())?
                        .into_iter()
                        .map(|hit| hit.docid),
                );
            }
            (Node::Publisher(id), _) => _ = criteria.insert("publisher", id.clone()),
            (Node::Number(part), _) => _ = criteria.insert("number", part.clone()),
            _ => rest.push(node),
        }
    }
    let mut hits = if criteria.is_empty() { Vec::new() } else { fetch(&criteria)? };
    hits.retain(|hit| {
        !excluded.contains(&hit.docid) && rest.iter().all(|node| passes(node, hit, &|_, _| false))
    });
    Ok(answer(hits))
}

/// Fetches the matches of each leaf in each field, and works out the tree here.
pub(super) fn search_1(remote: &Remote, root: &Node) -> Result<Answer> {
    fn leaves<'a>(node: &'a Node, all: &mut Vec<&'a Node>) {
        match node {
            Node::All(nodes) | Node::Any(nodes) => nodes.iter().for_each(|node| leaves(node, all)),
            Node::Not(node) => leaves(node, all),
            leaf => all.extend(prefixes(leaf).map(|_| leaf)),
        }
    }
    let mut asked = Vec::new();
    leaves(root, &mut asked);
    asked.truncate(MOST_WORDS_1);
    let requests = asked.iter().filter_map(|leaf| Some((*leaf, prefixes(leaf)?))).flat_map(
        |(leaf, (words, scope))| {
            let fields = ["title", "author", "abstract"]
                .into_iter()
                .filter(move |field| keyword(scope).is_some_and(|k| k == "any" || k == *field));
            fields.map(move |field| (leaf, url::query([(field, &*words.join(" "))])))
        },
    );
    let fetch = |query: &str| {
        records_1(
            &remote.text(&format!("/dienst/1.0/index/search/rfc-1357{query}"), LARGEST_ANSWER)?,
        )
    };
    let replies: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> =
            requests.map(|(leaf, query)| (leaf, scope.spawn(move || fetch(&query)))).collect();
        let joined = threads.into_iter().map(|(leaf, thread)| {
            Ok((leaf, thread.join().map_err(|_| Failure::Garbled("readable"))??))
        });
        joined.collect::<Result<_>>()
    })?;
    let sets: Vec<(_, BTreeSet<_>)> = replies
        .iter()
        .map(|(leaf, hits)| (*leaf, hits.iter().map(|hit| &hit.docid).collect()))
        .collect();
    let holds = |leaf: &Node, hit: &Hit| {
        !asked.contains(&leaf) && matches!(root, Node::All(_))
            || sets.iter().any(|(of, ids)| *of == leaf && ids.contains(&hit.docid))
    };
    let all: BTreeMap<_, _> =
        replies.iter().flat_map(|(_, hits)| hits).map(|hit| (&hit.docid, hit)).collect();
    Ok(answer(all.into_values().filter(|hit| passes(root, hit, &holds)).cloned().collect()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::{Mode, Query};

    const LIST_3: &str =
        "Version: 1.0\nCount: 2 found\n\nA:1\nOne\nSample, A.; Specimen, B.\n1994\n\nA:2\n\n\n";
    const LIST_1: &str = "X-publisher:A\nX-DocID:93-1\ntitle:Two\n lines\nURL:http://h/dienst/1.0/rep/A:TR93-\n 1/body?text/plain\n\nX-publisher:A\nX-DocID:2\n";

    #[test]
    fn queries_are_put_in_prefixes_and_brackets() {
        let root = Query::parse("title:(caching or \"file system\")", Mode::All).root.unwrap();
        assert_eq!(expression(&root), Some(("title", "cach or (file and system)".to_owned())));
    }

    #[test]
    fn both_kinds_of_list_are_read_and_a_short_one_is_refused() {
        assert_eq!(
            records_3(LIST_3).unwrap().iter().map(|hit| hit.authors.len()).collect::<Vec<_>>(),
            [2, 0]
        );
        assert!(records_3(&LIST_3.replace("Count: 2", "Count: 3")).is_err());
        let hits = records_1(LIST_1).unwrap();
        assert_eq!(
            (&*hits[0].docid, hits[0].title.as_deref(), &*hits[1].docid),
            ("A:TR93-1", Some("Two lines"), "A:2")
        );
    }
}

//! The protocols on real archives and a real catalogue.

use std::collections::BTreeSet;
use std::process::Command;

use crate::dienst3::docids;
use crate::support::{Kind, Site, corpus, escape, output, test_collection};

#[test]
#[ignore = "needs DIENST_CORPUS, Apache and nginx"]
fn corpus_trees_are_served_read_only_and_byte_for_byte() {
    for tree in ["tree-sprite-ftp", "tree-lolli-papers"] {
        let site = Site::by_stem("derive = []");
        let mut files = site.copy_tree(&corpus().join(tree), "archive");
        files.retain(|file| !file.contains("README") && !file.ends_with(".bib"));
        output(Command::new("chmod").args(["-R", "a-w"]).arg(site.path("archive")));
        let unpack = |file: &String| {
            output(Command::new("gzip").arg("-dcf").arg(site.path("archive").join(file)))
        };
        let expected: BTreeSet<_> = files.iter().map(unpack).collect();
        site.index();
        for front in [Kind::Apache("prefix"), Kind::Nginx("prefix")].map(|kind| site.serve(kind)) {
            let mut served = BTreeSet::new();
            for docid in front.text("/Server/List-Contents").lines() {
                for format in front.get(&format!("/api/documents/{docid}")).json()["formats"]
                    .as_array()
                    .unwrap()
                {
                    let body = front.follow(format["url"].as_str().unwrap()).is(200).body;
                    let own =
                        files.iter().filter(|file| file.starts_with(&format!("{}.", &docid[2..])));
                    assert!(
                        own.map(unpack).any(|file| file == body) && format["bytes"] == body.len(),
                        "{docid}"
                    );
                    served.insert(body);
                }
            }
            assert!(served == expected, "{tree}: {} of {}", served.len(), expected.len());
        }
        output(Command::new("chmod").args(["-R", "u+w"]).arg(site.path("archive")));
    }
}

/// A record as a plain scan sees it: the words of its title, authors and abstract, each after a space.
struct Scanned {
    docid: String,
    fields: [String; 3],
    /// It holds no TeX and no accents, which the index reads as what they stand for.
    is_plain: bool,
}

fn scan(catalogue: &str) -> Vec<Scanned> {
    let records = catalogue.split("BIB-VERSION:: ").skip(1).map(|record| {
        let is_plain = record.is_ascii() && !record.contains(['\\', '{', '$']);
        let mut scanned = Scanned { docid: String::new(), fields: Default::default(), is_plain };
        for (tag, value) in
            record.replace("\n  ", " ").lines().filter_map(|line| line.split_once(":: "))
        {
            match ["TITLE", "AUTHOR", "ABSTRACT"].iter().position(|known| *known == tag) {
                Some(field) => {
                    scanned.fields[field] += &format!(
                        " {}",
                        value.to_lowercase().replace(|c: char| !c.is_alphanumeric(), " ")
                    )
                }
                None if tag == "ID" => scanned.docid = value.replace("//", ":"),
                None => {}
            }
        }
        scanned
    });
    records.collect()
}

enum Expression {
    Prefix(String),
    And(Box<[Expression; 2]>),
    Or(Box<[Expression; 2]>),
}

impl Expression {
    fn random(random: &mut fastrand::Rng, words: &[&str], depth: u32) -> Expression {
        let pair = |random: &mut fastrand::Rng| {
            Box::new([(); 2].map(|()| Self::random(random, words, depth - 1)))
        };
        match random.u8(..if depth == 0 { 1 } else { 3 }) {
            1 => Expression::And(pair(random)),
            2 => Expression::Or(pair(random)),
            _ => {
                let word = words[random.usize(..words.len())];
                let prefix = &word[..random.usize(1..=word.len() + 4).min(word.len())];
                Expression::Prefix(format!(
                    " {}",
                    if matches!(prefix, "and" | "or") { &prefix[..1] } else { prefix }
                ))
            }
        }
    }

    fn spell(&self, random: &mut fastrand::Rng, is_in_and: bool) -> String {
        match self {
            Expression::Prefix(word) if random.bool() => word.to_uppercase(),
            Expression::Prefix(word) => word.clone(),
            Expression::And(pair) => pair
                .each_ref()
                .map(|side| side.spell(random, true))
                .join([" and", " AND", ""][random.usize(..3)]),
            Expression::Or(pair) => {
                let sides = pair.each_ref().map(|side| side.spell(random, false)).join(" or");
                if is_in_and || random.bool() { format!(" ({sides})") } else { sides }
            }
        }
    }

    fn holds(&self, fields: &[String]) -> bool {
        match self {
            Expression::Prefix(word) => fields.iter().any(|field| field.contains(word)),
            Expression::And(pair) => pair.iter().all(|side| side.holds(fields)),
            Expression::Or(pair) => pair.iter().any(|side| side.holds(fields)),
        }
    }
}

#[test]
#[ignore = "needs DIENST_CORPUS"]
fn corpus_index_boolean_equals_a_plain_scan_of_100_601_records() {
    let site = Site::of_records("BENCH", test_collection("acl"));
    let front = site.index().cgi();
    assert_eq!(front.text("/Server/List-Contents").lines().count(), 100_601);
    // The others are scanned as the library itself spells them, less their accents.
    let mut records = scan(&site.text("archive/all.bib"));
    let spelt = crate::support::without_accents(&front.text("/Server/Bibliography"));
    let mut respelt: std::collections::HashMap<_, _> =
        scan(&spelt).into_iter().map(|record| (record.docid.clone(), record)).collect();
    records
        .iter_mut()
        .filter(|record| !record.is_plain)
        .for_each(|record| record.fields = respelt.remove(&record.docid).unwrap().fields);
    let plain: Vec<_> = records.iter().filter(|record| record.is_plain).collect();

    let mut random = fastrand::Rng::with_seed(1994);
    let mut found = 0;
    for _ in 0..150 {
        let sources = [(); 2].map(|()| plain[random.usize(..plain.len())]);
        let (mut query, mut criteria) = (String::new(), Vec::new());
        for (name, range) in [("title", 0..1), ("author", 1..2), ("abstract", 2..3), ("any", 0..3)]
        {
            let words: Vec<_> = sources
                .iter()
                .flat_map(|s| &s.fields[range.clone()])
                .flat_map(|f| f.split_whitespace())
                .collect();
            if !words.is_empty() && (random.u8(..3) == 0 || name == "any" && criteria.is_empty()) {
                let expression = Expression::random(&mut random, &words, 3);
                query += &format!("{name}={}&", escape(&expression.spell(&mut random, false)));
                criteria.push((expression, range));
            }
        }
        let (is_or, number) =
            (random.u8(..3) == 0, ["", "", "", "P1", "main.1"][random.usize(..5)]);
        query += &format!("boolean={}&number={number}", if is_or { "or" } else { "and" });
        let matches = |record: &&Scanned| {
            let mut held = criteria
                .iter()
                .map(|(expression, range)| expression.holds(&record.fields[range.clone()]));
            record.docid[6..].to_lowercase().contains(&number.to_lowercase())
                && if is_or { held.any(|h| h) } else { held.all(|h| h) }
        };
        let expected: BTreeSet<_> =
            records.iter().filter(matches).map(|record| record.docid.clone()).collect();
        let answered: BTreeSet<_> =
            docids(&front, &format!("/Server/IndexBoolean/?{query}")).into_iter().collect();
        assert!(
            answered == expected,
            "{query}: {:?}",
            answered.symmetric_difference(&expected).take(5).collect::<Vec<_>>()
        );
        found += usize::from(!answered.is_empty());
    }
    assert!(found > 75, "{found}");
}

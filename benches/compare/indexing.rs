//! What `dienst index` costs, and how all costs grow.

use crate::measure::{geometric_mean, index_afresh, interleaved, median, megabytes, request};
use crate::peers;
use crate::requests::{LOOKUPS, QUERIES, search, with_a_file};
use crate::support::output;

pub fn beside_tantivy() {
    let site = peers::site(1);
    let theirs = site.path("tantivy");
    let round = |_| {
        let _ = std::fs::remove_dir_all(&theirs);
        site.make_folder(&theirs);
        let said = output(peers::script().arg("tantivy").arg(peers::catalogue()).arg(&theirs));
        (index_afresh(&site).0, String::from_utf8(said).unwrap().trim().parse::<f64>().unwrap())
    };
    let (ours, tantivy): (Vec<_>, Vec<_>) = (0..3).map(round).unzip();
    let (ours, tantivy) = (median(ours), median(tantivy));
    println!(
        "from nothing: {ours:.2} s, Tantivy {tantivy:.2} s without parsing, {:.2} times its time",
        ours / tantivy
    );
    let (ours, tantivy) = (megabytes(&site.path("var/index")), megabytes(&theirs));
    println!("index/: {ours:.1} MB, Tantivy {tantivy:.1} MB, {:.2} times its size", ours / tantivy);
}

pub fn tenfold() {
    let sites = [1, 10].map(|copies| with_a_file(peers::site(copies)));
    let small = median((0..3).map(|_| index_afresh(&sites[0]).0).collect());
    let (large, peak) = index_afresh(&sites[1]);
    println!("indexing: {large:.1} s, {:.1} times as long, in {peak:.0} MB", large / small);
    let growth = |targets: Vec<String>| -> Vec<f64> {
        let mut commands: Vec<_> = targets
            .iter()
            .flat_map(|target| sites.iter().map(|site| request(site, target)))
            .collect();
        interleaved(&mut commands, 200, || {}).chunks(2).map(|pair| pair[1] / pair[0]).collect()
    };
    println!(
        "lookups: {:.2?} times as long",
        growth(LOOKUPS.map(|lookup| lookup.1.to_owned()).to_vec())
    );
    let searches = growth(QUERIES.map(search).to_vec());
    println!(
        "searches: {searches:.2?} times as long, geometric mean {:.2}",
        geometric_mean(&searches)
    );
}

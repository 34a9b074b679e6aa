//! `dienst sync`: the list of sites, what each says of itself, and then the copies.

use anyhow::Result;

use super::client::{Failure, LARGEST_ANSWER};
use super::wire::{self, Publisher, Sites};
use super::{Description, Directory, Known, Remote, harvest, mirror, plain, statistics};
use crate::ingest::Progress;
use crate::ingest::copies::Copies;
use crate::layout::{BaseUrl, Layout, Protocol};
use crate::model::{self, count};

/// The most sites that a meta server may list.
const MOST_SITES: usize = 256;
/// How many sites are asked at a time.
const AT_ONCE: usize = 32;

#[derive(Default)]
pub(crate) struct Report {
    pub lines: Vec<String>,
    pub warnings: Vec<String>,
}

/// The caller holds the state folder's lock. A site that is down is a warning.
pub(crate) fn sync(layout: &Layout, progress: &Progress) -> Result<Report> {
    let (mut directory, mut report) = (Directory::load(layout), Report::default());
    if let Some(meta) = &layout.federation.meta {
        match list_sites(meta) {
            Ok(listed) => update_list(layout, &mut directory, meta, listed),
            Err(failure) => report
                .warnings
                .push(format!("the meta server {}: {failure}; its last list is kept", **meta)),
        }
    }
    let bar = progress.spinner("Asking the sites");
    let mut outcomes = Vec::new();
    for batch in directory.sites.chunks_mut(AT_ONCE) {
        std::thread::scope(|scope| {
            let threads: Vec<_> =
                batch.iter_mut().map(|known| scope.spawn(|| refresh(layout, known))).collect();
            outcomes.extend(
                threads.into_iter().map(|thread| {
                    thread.join().unwrap_or(Err(Failure::Garbled("readable").into()))
                }),
            );
        });
    }
    drop(bar);
    directory.save(layout)?;
    for (known, outcome) in directory.sites.iter_mut().zip(outcomes) {
        let url = known.url().to_owned();
        match outcome {
            _ if known.is_self => {}
            Ok(()) => {
                let taken = take(layout, known, progress, &mut |warning| {
                    report.warnings.push(format!("{url}: {warning}"))
                })?;
                report.lines.push(format!(
                    "{url}: {}{taken}",
                    count(known.description.documents as usize, "document")
                ));
            }
            Err(error) if error.is::<Failure>() => {
                report.warnings.push(format!("{url}: {error}; what was last known of it is kept"))
            }
            Err(error) => return Err(error),
        }
    }
    directory.save(layout)?;
    Ok(report)
}

fn refresh(layout: &Layout, known: &mut Known) -> Result<()> {
    // A site may have changed its software, so only the layout file fixes its protocol.
    let fixed = layout
        .peers
        .iter()
        .find(|peer| *peer.url == known.description.url)
        .and_then(|peer| peer.protocol);
    let mut asked = known.clone();
    asked.description.protocol = fixed;
    let remote = Remote::peer(&asked, None);
    let mut description = remote.describe()?;
    if description.protocol != Some(Protocol::Json) {
        // Only its meta server knows the publishers' full names, and those it holds nothing of yet.
        let listed = std::mem::take(&mut known.description.publishers);
        description.publishers.retain(|own| listed.iter().all(|other| other.id != own.id));
        description.publishers.extend(listed);
    }
    known.is_self = description.instance == layout.instance();
    (known.description, known.counted) = (description, None);
    let site = &known.description;
    if site.protocol == Some(Protocol::Json)
        && site.offers("index")
        && !layout.takes_from(&site.url).0
        && !known.is_self
    {
        statistics::fetch(layout, &remote)?;
        known.counted = Some(model::now());
    }
    Ok(())
}

/// Harvests and mirrors as the layout file asks, and says what came.
fn take(
    layout: &Layout,
    known: &mut Known,
    progress: &Progress,
    warn: &mut dyn FnMut(String),
) -> Result<String> {
    let (harvests, mirrors) = layout.takes_from(known.url());
    if !harvests || !known.description.offers("index") {
        return Ok(String::new());
    }
    let (state, remote) = (layout.state(), Remote::peer(known, None));
    let mut copies = Copies::load(&state, known.url())?;
    let mut said = match harvest::harvest(&remote, &known.description, &mut copies) {
        Ok(changed) => format!(", {} harvested", count(changed, "change")),
        Err(failure) => {
            warn(format!("{failure}; its last records are kept"));
            return Ok(String::new());
        }
    };
    copies.save(&state)?;
    known.is_harvested = true;
    if mirrors {
        let fetched =
            mirror::mirror(&remote, &known.description, &mut copies, &state, progress, warn);
        said += &format!(", {} mirrored", count(fetched, "file"));
        if !known.description.copyable {
            said += ", as its `rights` allow no copies";
        }
        copies.save(&state)?;
    }
    Ok(said)
}

fn update_list(layout: &Layout, directory: &mut Directory, meta: &str, listed: Vec<Description>) {
    let is_named = |url: &str| url == meta || layout.peers.iter().any(|peer| *peer.url == url);
    directory
        .sites
        .retain(|known| is_named(known.url()) || listed.iter().any(|site| site.url == known.url()));
    for description in listed {
        match directory.sites.iter_mut().find(|known| known.url() == description.url) {
            Some(known) => {
                known.listed_by = Some(meta.to_owned());
                if known.description.protocol != Some(Protocol::Json)
                    && !description.publishers.is_empty()
                {
                    known.description.publishers = description.publishers;
                }
            }
            None => directory.sites.push(Known {
                description,
                listed_by: Some(meta.to_owned()),
                ..Known::default()
            }),
        }
    }
}

fn list_sites(meta: &str) -> Result<Vec<Description>, Failure> {
    let remote = Remote::peer(
        &Known {
            description: Description { url: meta.to_owned(), ..Description::default() },
            ..Known::default()
        },
        None,
    );
    let (_, sites) = remote.ask(|protocol| match protocol {
        // The first is the meta server itself, which is known by the address that it was asked at.
        Protocol::Json => {
            Ok(remote.json::<Sites>("/api/sites")?.sites.into_iter().skip(1).collect())
        }
        _ => list_plainly(&remote),
    })?;
    let addressed = sites.into_iter().filter_map(|site: Description| {
        let url = BaseUrl::try_from(site.url.clone()).ok()?;
        Some(site.cleaned(&url))
    });
    Ok(addressed.take(MOST_SITES).collect())
}

/// The meta service of Dienst 3.5, whose sites are all at the root of a plain HTTP server.
fn list_plainly(remote: &Remote) -> Result<Vec<Description>, Failure> {
    let rows = |verb: &str| {
        let text = remote.text(&format!("/MetaServer/{verb}"), LARGEST_ANSWER)?;
        let rows = plain::list_3(&text)?
            .1
            .into_iter()
            .map(|line| line.split('\x1c').map(wire::clean).collect());
        Ok::<Vec<Vec<String>>, Failure>(rows.collect())
    };
    let names = rows("Publishers")?;
    let mut sites: Vec<Description> = Vec::new();
    for (verb, column) in [("Indeces", 2), ("Repositories", 3)] {
        for row in rows(verb)?
            .iter()
            .filter(|row| row.len() >= 4 && row[1].parse::<u16>().is_ok() && !row[0].contains('/'))
        {
            let url = match &*row[1] {
                "80" => format!("http://{}", row[0]),
                "443" => format!("https://{}", row[0]),
                port => format!("http://{}:{port}", row[0]),
            };
            let at = sites.iter().position(|site| site.url == url).unwrap_or(sites.len());
            sites
                .extend((at == sites.len()).then(|| Description { url, ..Description::default() }));
            for id in row[column].split(':') {
                let name = names
                    .iter()
                    .find(|row| row[0] == id)
                    .and_then(|row| row.get(1))
                    .map_or(id, |name| name);
                let new = sites[at].publisher(id).is_none().then(|| Publisher {
                    id: id.to_owned(),
                    name: name.to_owned(),
                    aliases: Vec::new(),
                });
                sites[at].publishers.extend(new);
            }
        }
    }
    Ok(sites)
}

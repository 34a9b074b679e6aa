use super::*;
use crate::content::{Kind, compression};
use sha2::Digest;
use std::io::Read;
#[test]
#[ignore]
fn explore() {
    let out = std::env::var("OUT").unwrap();
    let converter = Converter::new(Path::new(&out));
    let wanted: Vec<Derive> = serde_json::from_str(&std::env::var("WANT").unwrap()).unwrap();
    let files: Vec<String> =
        std::env::var("FILES").unwrap().split_whitespace().map(String::from).collect();
    use rayon::prelude::*;
    files.par_iter().for_each(|file| {
        let sources = file
            .split(',')
            .map(|file| {
                let mut bytes = Vec::new();
                compression::open(Path::new(file)).unwrap().read_to_end(&mut bytes).unwrap();
                let kind = Kind::of(
                    &bytes[..bytes.len().min(4096)],
                    Kind::promised_by(file.rsplit('.').next().unwrap().as_bytes()),
                );
                Source {
                    kind,
                    files: vec![file.into()],
                    digest: sha2::Sha256::digest(&bytes).into(),
                    bytes: bytes.len() as u64,
                    is_ocr: false,
                }
            })
            .collect();
        let job = Job {
            name: file.rsplit('/').next().unwrap().into(),
            sources,
            paper: Default::default(),
            charset: None,
            wanted: wanted.clone(),
        };
        let t = std::time::Instant::now();
        converter.run(&job, Stage::Images).unwrap();
        let s = converter.state(&job);
        let d = s.derived.clone().unwrap_or_default();
        let own = if d.printable {
            let mut b = Vec::new();
            crate::content::derived::Folder::new(Path::new(&out), &d)
                .print(1..=1)
                .unwrap()
                .1
                .read_to_end(&mut b)
                .unwrap();
            if String::from_utf8_lossy(&b).contains("poppler") { "DERIVED" } else { "own" }
        } else {
            "-"
        };
        println!(
            "{} {} o{:?} {:.1}s p{} t{:?} ocr={} {own} {:?} {:?} {:?}",
            job.name,
            &job.key()[..6],
            converter.store.manifest(&job.key()).and_then(|m| m.origin),
            t.elapsed().as_secs_f32(),
            d.pages,
            d.text.unwrap_or(0),
            d.ocr as u8,
            d.guessed_title.unwrap_or_default(),
            s.failures,
            s.pending
        );
    });
}

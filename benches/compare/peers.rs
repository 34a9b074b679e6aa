//! The catalogue, the floor and Omega, kept in `target/bench` between runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Site, escape, output, project, test_collection};

/// Makes a file or folder once.
fn kept(name: &str, make: impl FnOnce(&Path)) -> PathBuf {
    let path = project().join("target/bench").join(name);
    if !path.exists() {
        let draft = path.with_extension("draft");
        let _ = fs::remove_dir_all(&draft);
        make(&draft);
        fs::rename(draft, &path).unwrap();
    }
    path
}

pub fn catalogue() -> PathBuf {
    kept("acl.bib", |path| fs::write(path, test_collection("acl")).unwrap())
}

/// The catalogue so many times over, each copy under new ids. It is not yet indexed.
pub fn site(copies: usize) -> Site {
    let text = fs::read_to_string(catalogue()).unwrap();
    let ids = regex::Regex::new(r"(?m)^(?:ID|END):: .*").unwrap();
    let more: String =
        (1..copies).map(|copy| ids.replace_all(&text, format!("${{0}}-c{copy}"))).collect();
    Site::of_records("BENCH", text.clone() + &more)
}

pub fn floor() -> PathBuf {
    kept("floor", |path| {
        drop(output(
            Command::new("cc")
                .args(["-O2", "-static", "-o"])
                .arg(path)
                .arg(project().join("benches/floor.c")),
        ))
    })
}

pub fn script() -> Command {
    let mut command = Command::new(project().join("target/bench/venv/bin/python"));
    command.arg("-B").arg(project().join("benches/peers.py"));
    command
}

pub fn omega_folder() -> PathBuf {
    kept("omega", |folder| {
        fs::create_dir_all(folder).unwrap();
        let rules = "id: field=url boolean=Q unique=Q\ntitle: weight=3 index field=title\nauthor: index field\ndate: field\nabstract: index field=sample\n";
        fs::write(folder.join("rules"), rules).unwrap();
        fs::write(folder.join("input"), output(script().arg("omega").arg(catalogue()))).unwrap();
        output(Command::new("scriptindex").args(["loose", "rules", "input"]).current_dir(folder));
        output(Command::new("xapian-compact").args(["loose", "default"]).current_dir(folder));
        fs::remove_dir_all(folder.join("loose")).unwrap();
    })
}

/// Omega's results page of 20 hits, which has been seen to be one.
pub fn omega(words: &str) -> Command {
    let folder = omega_folder();
    fs::write(
        folder.join("omega.conf"),
        format!(
            "database_dir {}\ntemplate_dir /usr/share/xapian-omega/templates\n",
            folder.display()
        ),
    )
    .unwrap();
    let mut command = Command::new("/usr/lib/cgi-bin/omega/omega");
    command
        .env_clear()
        .env("OMEGA_CONFIG_FILE", folder.join("omega.conf"))
        .env("REQUEST_METHOD", "GET");
    command.env("QUERY_STRING", format!("HITSPERPAGE=20&DEFAULTOP=and&P={}", escape(words)));
    let page = String::from_utf8_lossy(&output(&mut command)).into_owned();
    assert!(page.contains("BENCH") || page.contains("No documents match"), "{page}");
    command
}

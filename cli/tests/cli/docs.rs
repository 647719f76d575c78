//! The manual's samples, run as a reader would run them. Its Rust samples are doctests.
//!
//! In a `console` block each `$` line is a shell command, and the lines after it are its stdout and
//! then its stderr; `...` stands for any lines. A block in one of our languages must build.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::{Bench, repository};

const LANGUAGES: [(&str, &str); 3] = [("pe0003", "pes"), ("ae", "bas"), ("vfd", "vfd")];

fn pages() -> Vec<PathBuf> {
    let inside = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let readmes = inside(repository()).map(|folder| folder.join("README.md"));
    let pages = inside(&repository().join("docs")).chain(inside(repository())).chain(readmes);
    pages.filter(|page| page.is_file() && page.extension().is_some_and(|it| it == "md")).collect()
}

/// The text of each block that is fenced with this tag.
fn blocks(page: &Path, tag: &str) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let fenced = text.split("\n```").skip(1).step_by(2);
    fenced
        .filter_map(|block| Some(format!("{}\n", block.strip_prefix(tag)?.strip_prefix('\n')?)))
        .collect()
}

fn matches(printed: &[&str], shown: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(&printed[skipped..], rest)),
        [line, rest @ ..] => printed.first() == Some(line) && matches(&printed[1..], rest),
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

#[cfg(unix)]
#[test]
fn every_command_prints_what_the_manual_shows() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_quartet")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let (mut count, mut wrong) = (0, Vec::new());
    for page in pages() {
        let bench = Bench::new();
        let copy = Command::new("cp")
            .arg("-R")
            .arg(repository().join("examples"))
            .arg(bench.path(""))
            .status();
        assert!(copy.unwrap().success());
        let transcript = format!("\n{}", blocks(&page, "console").concat());
        for sample in transcript.split("\n$ ").skip(1) {
            let (command, shown) = sample.split_once('\n').unwrap_or((sample, ""));
            let mut shell = Command::new("sh");
            shell
                .args(["-c", command])
                .env("PATH", &path)
                .current_dir(bench.path(""))
                .stdin(Stdio::null());
            let output = shell.output().unwrap();
            let [stdout, stderr] =
                [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
            if !matches(&[lines(&stdout), lines(&stderr)].concat(), &lines(shown)) {
                wrong.push(format!("{}: `{command}` prints:\n{stdout}{stderr}", page.display()));
            }
            count += 1;
        }
    }
    assert!(count > 0 && wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_program_in_the_manual_builds() {
    let bench = Bench::new();
    let mut count = 0;
    for page in pages() {
        for (language, extension) in LANGUAGES {
            for program in blocks(&page, language) {
                bench.write(&format!("sample.{extension}"), &program);
                let done = bench.run(&format!("{language} check sample.{extension}"));
                assert_eq!(done.code, Some(0), "{}:\n{program}{}", page.display(), done.stderr);
                count += 1;
            }
        }
    }
    assert!(count > 0);
}

#[test]
fn every_link_leads_to_a_file() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let is_local = Path::new(link).extension().is_some() && !link.contains(':');
            assert!(!is_local || page.with_file_name(link).exists(), "{}: {link}", page.display());
        }
    }
}

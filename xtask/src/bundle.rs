//! Packs the built programs for this system, from the files in `packaging`.

use std::{
    env::consts,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};

use crate::{
    build,
    cross::Target,
    setup,
    shell::{Run, command, root, target},
    windows,
};

/// To make both kinds of package, and to draw the icon.
const TO_BUNDLE: &str = "dpkg-dev rpm librsvg2-bin";

const ICON_PIXELS: [u32; 9] = [16, 22, 24, 32, 48, 64, 128, 256, 512];

#[derive(Clone, Copy)]
enum Format {
    Deb,
    Rpm,
}

/// Packs the programs in `folder`, or else a new release build, into `bundle` in the target folder.
pub(crate) fn bundle(folder: Option<&str>) -> Result<()> {
    let programs = match folder {
        Some(folder) => {
            ensure!(cfg!(target_os = "linux"), "only Linux packages can be made from a folder");
            fs::canonicalize(folder).with_context(|| format!("cannot open {folder}"))?
        }
        None => setup::for_running().and_then(|()| build::programs(true))?,
    };
    setup::node_modules("ui").and_then(|()| build::page())?;
    setup::node_modules("packaging")?;
    if cfg!(windows) {
        return windows::pack(&Target::default()).map(drop);
    }
    let out = emptied(target()?.join("bundle"))?;
    if cfg!(target_os = "linux") {
        setup::system_packages(TO_BUNDLE)?;
        for name in ["picket", "picketd"] {
            let package = Package { name, program: programs.join(name) };
            package.deb(&out)?;
            package.rpm(&out)?;
        }
    } else {
        disk_image(&programs, &out)?;
    }
    eprintln!("\nThe packages are in {}", out.display());
    Ok(())
}

/// For macOS: Tauri's disk image of the app, and `picketd` in an archive.
fn disk_image(programs: &Path, out: &Path) -> Result<()> {
    // Where tauri.bundle.json looks for it.
    notices("picket", &root().join("gen/NOTICES.txt"), &Target::default())?;
    let made = emptied(programs.join("bundle"))?;
    command("node", "packaging/node_modules/@tauri-apps/cli/tauri.js bundle")
        .args(["--config", "packaging/tauri.bundle.json"])
        .run()?;
    for entry in fs::read_dir(made.join("dmg"))? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|found| found == "dmg") {
            fs::copy(entry.path(), out.join(entry.file_name()))?;
        }
    }
    notices("picketd", &programs.join("NOTICES.txt"), &Target::default())?;
    copy_page(&programs.join("page"))?;
    let archive = format!("picketd-{}-{}-{}.tar.gz", version(), consts::OS, consts::ARCH);
    within(out, "tar", &format!("-czf {archive} -C"))
        .arg(programs)
        .args(["picketd", "NOTICES.txt", "page"])
        .run()
}

/// One program's Linux package.
struct Package {
    name: &'static str,
    program: PathBuf,
}

impl Package {
    fn deb(&self, out: &Path) -> Result<()> {
        let (work, files) = self.lay_out(Format::Deb)?;
        let ask = |program, arguments: &str| {
            let answer = within(&work, program, arguments).answer();
            answer.with_context(|| format!("`{program} {arguments}` failed in {}", work.display()))
        };
        // dpkg-shlibdeps works only in what looks like a source package.
        fs::write(with_folder(work.join("debian/control"))?, "")?;
        let found = ask("dpkg-shlibdeps", &format!("-O files/usr/bin/{}", self.name))?;
        let size = ask("du", "--summarize --apparent-size --block-size=1K files")?;
        let sums = within(&files, "find", "usr -type f -exec md5sum {} +").answer();

        command("cp", "--recursive").arg(self.source("DEBIAN")).arg(&files).run()?;
        let control = fs::read_to_string(self.source("DEBIAN/control"))?
            .split_inclusive('\n')
            .filter(|line| !line.starts_with('#'))
            .collect::<String>()
            .replace("@version@", &version())
            .replace("@architecture@", &ask("dpkg", "--print-architecture")?)
            .replace("@size@", size.trim_end_matches("\tfiles"))
            .replace("@libraries@", found.trim_start_matches("shlibs:Depends="));
        fs::write(files.join("DEBIAN/control"), control)?;
        fs::write(files.join("DEBIAN/md5sums"), sums.context("md5sum failed")? + "\n")?;
        open_to_all(&files)?;
        within(&work, "dpkg-deb", "--root-owner-group -Zgzip -z6 --build files").arg(out).run()
    }

    fn rpm(&self, out: &Path) -> Result<()> {
        let (work, files) = self.lay_out(Format::Rpm)?;
        open_to_all(&files)?;
        let macros = [
            format!("picket_version {}", version()),
            format!("picket_files {}", files.display()),
            format!("_topdir {}", work.display()),
            format!("_dbpath {}/database", work.display()),
            format!("_rpmdir {}", out.display()),
            "_rpmfilename %%{NAME}-%%{VERSION}-%%{RELEASE}.%%{ARCH}.rpm".into(),
            "_binary_payload w6.gzdio".into(),
            // Say nothing of the computer that built it, and take the files as they are.
            "_buildhost localhost".into(),
            "_build_id_links none".into(),
            "__os_install_post %{nil}".into(),
        ];
        command("rpmbuild", "-bb --quiet")
            .args(macros.iter().flat_map(|definition| ["--define", definition]))
            .arg(self.source(&format!("{}.spec", self.name)))
            .run()
    }

    /// Gives a folder to work in and, inside it, the files as they will be installed.
    fn lay_out(&self, format: Format) -> Result<(PathBuf, PathBuf)> {
        let name = self.name;
        let work = emptied(target()?.join("bundling"))?;
        let (files, share) = (work.join("files"), work.join("files/usr/share"));
        command("cp", "--recursive").arg(self.source("files")).arg(&files).run()?;
        command("install", "-D --strip")
            .arg(&self.program)
            .arg(files.join("usr/bin").join(name))
            .run()?;
        let licence = match format {
            Format::Deb => format!("doc/{name}/copyright"),
            Format::Rpm => format!("licenses/{name}/NOTICES.txt"),
        };
        notices(name, &share.join(licence), &Target::default())?;
        if name == "picket" {
            icons(&share.join("icons/hicolor"))?;
        } else {
            manual_and_completions(&self.program, &share, format)?;
            copy_page(&with_folder(share.join("picketd/page"))?)?;
        }
        within(&share, "gzip", "--recursive --best --no-name man").run()?;
        Ok((work, files))
    }

    fn source(&self, file: &str) -> PathBuf {
        root().join("packaging").join(self.name).join(file)
    }
}

/// The page that `picketd` serves as its console.
pub(crate) fn copy_page(to: &Path) -> Result<()> {
    let copy = "require('node:fs').cpSync('ui/dist', process.argv[1], { recursive: true })";
    command("node", "--eval").arg(copy).arg(emptied(to.into())?).run()
}

fn icons(theme: &Path) -> Result<()> {
    let drawing = root().join("icons/icon.svg");
    fs::copy(&drawing, with_folder(theme.join("scalable/apps/picket.svg"))?)?;
    ICON_PIXELS.iter().try_for_each(|side| {
        command("rsvg-convert", &format!("--width={side} --height={side} --output"))
            .arg(with_folder(theme.join(format!("{side}x{side}/apps/picket.png")))?)
            .arg(&drawing)
            .run()
    })
}

/// `picketd` writes both from its own options, so that they cannot fall behind.
fn manual_and_completions(picketd: &Path, share: &Path, format: Format) -> Result<()> {
    command(picketd, "manual").arg(emptied(share.join("man/man1"))?).run()?;
    let zsh = match format {
        Format::Deb => "zsh/vendor-completions/_picketd",
        Format::Rpm => "zsh/site-functions/_picketd",
    };
    let places = [
        ("bash", "bash-completion/completions/picketd"),
        ("fish", "fish/vendor_completions.d/picketd.fish"),
        ("zsh", zsh),
    ];
    places.iter().try_for_each(|(shell, place)| {
        let script = fs::File::create(with_folder(share.join(place))?)?;
        command(picketd, "completions").arg(shell).stdout(script).run()
    })
}

pub(crate) fn notices(program: &str, file: &Path, system: &Target) -> Result<()> {
    command("node", "packaging/notices.js")
        .arg(program)
        .arg(with_folder(file.into())?)
        .args(system.triple)
        .run()
}

/// Both formats sort `1.0.0~rc.1` before `1.0.0`.
fn version() -> String {
    env!("CARGO_PKG_VERSION").replace('-', "~")
}

/// Undoes whatever umask the files were made under.
fn open_to_all(folder: &Path) -> Result<()> {
    command("chmod", "--recursive u=rwX,go=rX,a-s").arg(folder).run()
}

fn within(folder: &Path, program: &str, arguments: &str) -> Command {
    let mut command = command(program, arguments);
    command.current_dir(folder);
    command
}

pub(crate) fn emptied(folder: PathBuf) -> Result<PathBuf> {
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

fn with_folder(file: PathBuf) -> Result<PathBuf> {
    fs::create_dir_all(file.parent().context("a file must be in a folder")?)?;
    Ok(file)
}

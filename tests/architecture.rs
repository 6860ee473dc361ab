//! Imports point one way, as docs/architecture.md draws them, and the two facades stay small.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};

/// The layers, lowest first. A module may use those of lower layers, and none of its own layer.
const LAYERS: &[&[&str]] = &[
    &["machine", "diagnostic", "text", "job"],
    &["firmware"],
    &["krusader"],
    &["basic", "standard"],
    &["formats", "debug"],
    &["config"],
    &["macros"],
    &["session"],
    &["serial"],
    &["ui", "cli"],
];
const MAX_FILES_PER_FACADE: usize = 4;
const MAX_METHODS_PER_FACADE: usize = 60;

/// The path of a module or an item, such as `crate`, `machine`, `Cpu`.
type Name = Vec<String>;

/// What one file's code mentions, outside its tests.
#[derive(Default)]
struct Module {
    /// The paths in its code and its private imports, as they are written.
    used: Vec<Name>,
    /// The paths that it only passes on with `pub use`.
    exported: Vec<Name>,
    /// The types that it has an inherent `impl` for, and how many methods it gives each.
    implemented: BTreeMap<String, usize>,
}

impl Module {
    fn parse(code: &str) -> Self {
        let mut module = Self::default();
        module.visit_file(&syn::parse_file(code).expect("the file is Rust"));
        module
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let is_private = matches!(item.vis, syn::Visibility::Inherited);
        let paths = if is_private { &mut self.used } else { &mut self.exported };
        flatten(&item.tree, Vec::new(), paths);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.used.push(path.segments.iter().map(|it| it.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }

    fn visit_item_impl(&mut self, item: &syn::ItemImpl) {
        if let (None, syn::Type::Path(path)) = (&item.trait_, &*item.self_ty)
            && let Some(name) = path.path.segments.last()
        {
            *self.implemented.entry(name.ident.to_string()).or_default() += item.items.len();
        }
        visit::visit_item_impl(self, item);
    }
}

/// Adds each path of a `use`, however it is grouped.
fn flatten(tree: &syn::UseTree, mut prefix: Name, paths: &mut Vec<Name>) {
    match tree {
        syn::UseTree::Path(path) => {
            prefix.push(path.ident.to_string());
            flatten(&path.tree, prefix, paths);
        }
        syn::UseTree::Group(group) => {
            for item in &group.items {
                flatten(item, prefix.clone(), paths);
            }
        }
        syn::UseTree::Name(syn::UseName { ident })
        | syn::UseTree::Rename(syn::UseRename { ident, .. }) => {
            if ident != "self" {
                prefix.push(ident.to_string());
            }
            paths.push(prefix);
        }
        syn::UseTree::Glob(_) => paths.push(prefix),
    }
}

#[derive(Default)]
struct Crate {
    modules: BTreeMap<Name, Module>,
}

impl Crate {
    fn k1() -> Self {
        let mut k1 = Self::default();
        k1.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &name("crate"));
        assert!(k1.modules.len() > 100, "the source was not found");
        k1
    }

    fn read(&mut self, folder: &Path, parent: &Name) {
        for entry in folder.read_dir().expect("it is a folder").flatten() {
            let path = entry.path();
            let stem = path.file_stem().and_then(|it| it.to_str()).expect("its name is plain");
            let mut name = parent.clone();
            if !["mod", "lib"].contains(&stem) {
                name.push(stem.to_owned());
            }
            if stem == "tests" {
                continue;
            } else if path.is_dir() {
                self.read(&path, &name);
            } else if path.extension().is_some_and(|it| it == "rs") {
                let code = fs::read_to_string(&path).expect("it is text");
                self.modules.insert(name, Module::parse(&code));
            }
        }
    }

    /// Returns the module that defines what `path` names in the module `from`, through any
    /// `pub use`. A path that leads out of the crate gives `from` itself.
    fn home_of(&self, from: &Name, path: &[String]) -> Name {
        let mut home = from.clone();
        for segment in path {
            let child = [&home[..], std::slice::from_ref(segment)].concat();
            match segment.as_str() {
                "crate" => home.truncate(1),
                "super" => _ = home.pop(),
                "self" => {}
                _ if self.modules.contains_key(&child) => home = child,
                _ => {
                    let mut exported = self.modules[&home].exported.iter();
                    let export = exported.find(|it| it.last() == Some(segment));
                    return export.map_or(home.clone(), |export| self.home_of(&home, export));
                }
            }
        }
        home
    }

    /// Returns each module with another that it uses.
    fn imports(&self) -> BTreeSet<(Name, Name)> {
        let mut imports = BTreeSet::new();
        for (from, module) in &self.modules {
            // A lone lower-case word is a variable, even if a module has its name.
            let is_item = |path: &&Name| path.len() > 1 || path[0].starts_with(char::is_uppercase);
            for path in module.used.iter().filter(is_item) {
                imports.insert((from.clone(), self.home_of(from, path)));
            }
        }
        imports
    }

    /// Returns the imports within `folder` that are part of a circle. A folder inside it counts as
    /// one module, and so does its own `mod.rs`.
    fn circles_in(&self, folder: &Name, imports: &BTreeSet<(Name, Name)>) -> Vec<String> {
        let member = |name: &Name| name.get(folder.len()).cloned().unwrap_or("mod".to_owned());
        let mut edges: BTreeSet<(String, String)> = imports
            .iter()
            .filter(|(from, to)| from.starts_with(folder) && to.starts_with(folder))
            .map(|(from, to)| (member(from), member(to)))
            .filter(|(from, to)| from != to)
            .collect();
        // An import that nothing leads to, or that leads nowhere, is in no circle.
        loop {
            let before = edges.clone();
            edges.retain(|(from, to)| {
                before.iter().any(|it| it.1 == *from) && before.iter().any(|it| it.0 == *to)
            });
            if edges == before {
                let folder = folder.join("::");
                return edges.iter().map(|(from, to)| format!("{folder}: {from} > {to}")).collect();
            }
        }
    }

    fn circles(&self) -> Vec<String> {
        let imports = self.imports();
        self.modules.keys().flat_map(|folder| self.circles_in(folder, &imports)).collect()
    }
}

fn name(path: &str) -> Name {
    path.split("::").map(str::to_owned).collect()
}

#[test]
fn each_module_uses_only_those_below_it() {
    let layer = |module: &str| {
        let layer = LAYERS.iter().position(|layer| layer.contains(&module));
        layer.unwrap_or_else(|| panic!("{module} is in no layer"))
    };
    for (from, to) in Crate::k1().imports() {
        if let (Some(user), Some(used)) = (from.get(1), to.get(1)) {
            let [from, to] = [&from, &to].map(|it| it.join("::"));
            assert!(user == used || layer(used) < layer(user), "{from} uses {to}");
        }
    }
}

#[test]
fn no_folders_modules_import_each_other_in_a_circle() {
    let circles = Crate::k1().circles();
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}

#[test]
fn each_facade_has_few_methods_in_few_files() {
    let k1 = Crate::k1();
    for facade in ["Session", "App"] {
        let counts = k1.modules.values().filter_map(|it| it.implemented.get(facade));
        let (files, methods) = (counts.clone().count(), counts.sum::<usize>());
        assert!(methods <= MAX_METHODS_PER_FACADE, "{facade} has {methods} methods");
        assert!((1..=MAX_FILES_PER_FACADE).contains(&files), "{facade} is in {files} files");
    }
}

#[test]
fn the_machine_knows_no_terminal_file_or_clock() {
    let outside = [
        "std::fs",
        "std::io",
        "std::env",
        "std::path",
        "std::process",
        "std::thread",
        "std::time::Instant",
        "std::time::SystemTime",
        "crossterm",
        "ratatui",
    ];
    let k1 = Crate::k1();
    for (from, module) in k1.modules.iter().filter(|it| it.0.starts_with(&name("crate::machine"))) {
        for path in module.used.iter().chain(&module.exported) {
            // Importing all of `std::time` would let a clock in by another name.
            let is_outside =
                outside.iter().any(|it| path.starts_with(&name(it))) || *path == name("std::time");
            assert!(!is_outside, "{} uses {}", from.join("::"), path.join("::"));
        }
    }
}

#[test]
fn the_checks_see_grouped_imports_and_circles_through_a_re_export() {
    let grouped = Module::parse("use std::{fs, io::{self, Read}};");
    assert_eq!(grouped.used, ["std::fs", "std::io", "std::io::Read"].map(name));

    let files = [
        ("crate", "pub use one::One;"),
        ("crate::one", "pub struct One(super::two::Two);"),
        ("crate::two", "use super::{One, three};"),
        ("crate::three", ""),
    ];
    let modules = files.into_iter().map(|(path, code)| (name(path), Module::parse(code))).collect();
    assert_eq!(Crate { modules }.circles(), ["crate: one > two", "crate: two > one"]);
}

"""A hook for MkDocs. The site has the repository's layout, so the same links work in both."""

from pathlib import Path

from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
PUBLISHED = (
    "README.md",
    "LICENSE",
    "CITATION.cff",
    "docs/*.md",
    "docs/images/*.png",
    "docs/images/*.svg",
    "examples/*.py",
    "examples/*.ipynb",
    "plugins/*/README.md",
    "plugins/*/**/*.png",
)


def on_files(files, config):
    theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = [path.relative_to(ROOT) for pattern in PUBLISHED for path in ROOT.glob(pattern)]
    where = str(ROOT), config.site_dir, config.use_directory_urls
    return Files([*theme, *(File(path.as_posix(), *where) for path in paths)])

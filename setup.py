"""Puts the notebooks and the manual in the built package. Everything else is in pyproject.toml."""

from pathlib import Path
from shutil import copy, copytree, ignore_patterns, rmtree

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithNotebooks(build_py):
    def run(self):
        super().run()
        if not self.editable_mode:  # which reads them from the checkout
            material = Path(self.build_lib, "desteach", "material")
            rmtree(material, ignore_errors=True)
            for folder in ("lessons", "exercises", "solutions", "docs"):
                copytree(folder, material / folder, ignore=ignore_patterns(".*"))
            copy("README.md", material)


setup(cmdclass={"build_py": BuildWithNotebooks})

"""A page of the manual, with its blocks of code and a way to run its commands."""

import re
import shlex
from contextlib import chdir

from sandbox import CHECKOUT, command


class Page:
    def __init__(self, path):
        self.text = (CHECKOUT / path).read_text("utf-8")

    def blocks(self, language):
        return re.findall(rf"^```{language}\n(.*?)^```", self.text, re.S | re.M)

    def follow(self, folder):
        """Run each line of its `sh` blocks in a folder, and return what each command printed."""
        printed = {}
        with chdir(folder):
            for line in "".join(self.blocks("sh")).splitlines():
                _, name, *arguments = shlex.split(line.partition(" > ")[0])
                result = command(name, *arguments)
                assert result.exit_code == 0, result.output
                printed[name] = result.stdout
        return printed

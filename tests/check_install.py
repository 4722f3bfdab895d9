"""Install a wheel, an sdist or a git URL into a new environment, and use it away from the checkout.

python tests/check_install.py dist/phylolayers-0.1.0-py3-none-any.whl
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from urllib.request import ProxyHandler, build_opener


def check(source, folder):
    venv.create(folder / "env", with_pip=True)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    # Left uncompiled, a dependency's SyntaxWarnings would reach the user, as they do after some installers.
    subprocess.run(
        [scripts / "python", "-m", "pip", "install", "--quiet", "--no-compile", source], check=True
    )
    how = {"cwd": folder, "text": True, "env": {**os.environ, "PHYLOLAYERS_STORE": str(folder)}}

    (folder / "trees.nwk").write_text("((a,b),(c,d),e);((a,c),(b,d),e);((a,d),(b,e),c);")
    command = [scripts / "phylolayers", "draw", "trees.nwk", "--outgroup", "a", "-o", "a.pdf", "-o", "a.html"]
    drawn = subprocess.run(command, capture_output=True, **how)
    assert drawn.returncode == 0 and "optimal" in drawn.stderr and "Warning" not in drawn.stderr, drawn.stderr
    assert b"Arimo" in (folder / "a.pdf").read_bytes()

    command = [scripts / "phylolayers", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **how) as server:
        try:
            address = re.search(r"http://\S+/", server.stdout.readline())[0]
            get = build_opener(ProxyHandler({})).open
            parts = re.findall(r'(?:src|href)="/([^"]+)"', get(address).read().decode())
            assert any("picture.js" in part for part in parts)
            assert all(get(address + part).read() for part in parts)
            assert "first-third.nwk" in json.dumps(json.load(get(address + "_dash-layout")))
        finally:
            server.terminate()
        assert (said := server.stderr.read()) == "", said
    print(f"{source} works on Python {sys.version.split()[0]}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        check(sys.argv[1], Path(temporary))

"""How these examples start primordial: from this checkout, with the Deno that DENO names."""
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PRIMORDIAL = [os.environ.get("DENO", "deno"), "run", "-A", str(ROOT / "src/cli/main.ts")]

// The lines of docs/editors.md, in real headless Neovim: K shows a value, and gd jumps into an include.
import { execFile, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { RECIPE, writeFixture } from "../support/fixture";
import { BBLENS } from "../support/lsp-client.mjs";

const installed = spawnSync("nvim", ["--version"]).status === 0;
if (!installed) console.warn("Skipped: the test in Neovim. Install nvim to run it.");

const user = `
local function wait(what, done) assert(vim.wait(60000, done, 50), "No " .. what) end
local function popup()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then return window end
  end
end
local ok, seen = pcall(function()
  wait("server", function()
    local client = (vim.lsp.get_clients or vim.lsp.get_active_clients)()[1]
    return client and client.initialized
  end)
  vim.fn.search("SHARED")
  vim.cmd("normal K")
  wait("hover", popup)
  local hover = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(popup()), 0, -1, false)
  vim.cmd("normal gd")
  wait("jump", function() return vim.fn.expand("%:e") == "inc" end)
  return { hover = table.concat(hover, "\\n"), file = vim.fn.expand("%:t"), line = vim.fn.line(".") }
end)
io.stdout:write(vim.fn.json_encode(ok and seen or { error = seen }))
vim.cmd("qall!")
`;

test.skipIf(!installed)(
  "hover and definition",
  async () => {
    const { root, at, write } = writeFixture(`
      require x.inc
      A = "\${SHARED}"
      //- meta-demo/recipes/x/x.inc
      # Shared lines
      SHARED = "\${@'made by ' + d.getVar('PN')}"`);
    const manual = fs.readFileSync(path.resolve(__dirname, "../../docs/editors.md"), "utf8");
    write("home/init.lua", /```lua\n([^]*?)```/.exec(manual)![1]);
    write("home/user.lua", user);
    write("home/bblens", `#!/bin/sh\nexec "${process.execPath}" "${BBLENS}" "$@"\n`);
    fs.chmodSync(at("home/bblens"), 0o755);

    const { stdout } = await promisify(execFile)(
      "nvim",
      ["--headless", "-n", "-i", "NONE", "-u", "home/init.lua", RECIPE, "-c", "luafile home/user.lua"],
      { cwd: root, env: { HOME: at("home"), PATH: at("home") + path.delimiter + process.env.PATH }, timeout: 150_000 },
    );
    expect(JSON.parse(stdout)).toEqual({ hover: expect.stringContaining("made by x"), file: "x.inc", line: 2 });
  },
  180_000,
);

"""What reaches the window from outside its page: the system's dialogs, links and files."""

from .waiting import eventually


def xdotool(window, *words):
    return window.host.run("xdotool", *map(str, words), env=window.environment, text=True).stdout


def focus_dialog(window, title):
    """There is no window manager to do it."""
    search = ["search", "--onlyvisible", "--name", title]
    dialog = eventually(lambda: xdotool(window, *search).split(), f"the {title} dialog")[0]
    xdotool(window, "windowfocus", "--sync", dialog)
    return dialog


def save_as(window, path):
    focus_dialog(window, "Save File")
    xdotool(window, "key", "ctrl+a", "type", path)
    # GTK ignores Enter while it is still completing the name.
    eventually(lambda: xdotool(window, "key", "Return", "sleep", 1) or path.exists(), path.name)


def pick_file(window, title, path):
    focus_dialog(window, title)
    search = ["search", "--onlyvisible", "--name", title]

    def picked():
        # A slash opens the box for a path. GTK drops keys that come while it is still opening.
        xdotool(window, "key", "slash", "sleep", 0.5, "key", "ctrl+a", "type", path)
        xdotool(window, "sleep", 0.5, "key", "Return")
        # It may close late, and keys for another try would then go to the page.
        return any(not xdotool(window, "sleep", 0.25, *search) for _ in range(40))

    eventually(picked, path.name)


def launch_with(window, programs, *words):
    """Opens links or files. WebDriver cannot drag a file in, but a drop takes the same path."""
    command = [programs / "picket", *window.arguments, *words]
    second = window.host.run(*command, env=window.environment)
    assert second.returncode == 0, second.stderr

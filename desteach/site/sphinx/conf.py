"""Sphinx's settings for the pages to read."""

project = html_title = "desteach"
extensions = ["myst_nb", "sphinx-mathjax-offline"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_code_prompt_show = "Predict first, and then show the result"
nb_code_prompt_hide = "Hide the result"
highlight_language = "text"
html_theme = "sphinx_book_theme"
html_context = {"default_mode": "light"}  # as the stored pictures are
html_theme_options = {
    "navbar_persistent": [],
    "use_download_button": False,
    "use_fullscreen_button": False,
}
html_static_path = ["_static"]
html_css_files = ["course.css"]
html_js_files = ["players.js"]
html_copy_source = html_show_copyright = html_show_sphinx = False

"""What is loaded, where is it from, and how do I add mine?"""

from markupsafe import Markup

from components.pages.areas.attach import map_panel
from components.pages.data.panels import dataset_list, limits_list, upload_area
from components.pages.data.routes import install_routes
from components.shell.html_component import Html
from components.view import Answer, Custom, Page, View
from data.library import Library
from data.selection import Selection

_INVITATION = "Bring your own census, or open one of the datasets below."
_READ_ONLY = "These are the datasets on this server, with where each is from."


def data_view(library: Library, selection: Selection) -> View:
    def block(name: str, title: str, content: Markup) -> Custom:
        return Custom(id=name, title=title, content=Html(content, class_name="data-page"), width=12)

    return View(
        selection=selection,
        blocks=[
            Answer(title=_READ_ONLY if library.read_only else _INVITATION),
            block("add", "Add a census", upload_area(library)),
            block(
                "datasets", "Datasets", Markup('<div id="datasets">{}</div>').format(dataset_list(library))
            ),
            *(
                [block("map", "Add a map, or published figures", map_panel(library))]
                if not library.read_only
                else []
            ),
            block("limits", "Privacy and limits", limits_list()),
        ],
    )


PAGE = Page(
    route="/data",
    name="Data",
    question="What is loaded, where is it from, and how do I add mine?",
    view=data_view,
    install=install_routes,
    is_cached=False,
    is_shareable=False,
)

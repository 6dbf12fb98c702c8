"""The layouts of census files, in the order in which they are tried."""

from data.importing.planning.layouts import aarhus, crosstab, danish, dhs, icem, ipums, plain, transcription

LAYOUTS = {
    module.LAYOUT.name: module.LAYOUT
    for module in (plain, aarhus, icem, ipums, dhs, crosstab, danish, transcription)
}

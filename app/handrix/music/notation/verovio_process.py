"""Run as a script: answers each line of JSON on standard input with an engraved page."""

import json
import sys


def serve() -> None:
    import verovio

    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    for line in sys.stdin:
        xml, page, options = json.loads(line)
        toolkit.setOptions(options)
        is_engraved = toolkit.loadData(xml) and page <= toolkit.getPageCount()
        print(json.dumps(toolkit.renderToSVG(page) if is_engraved else ""), flush=True)


if __name__ == "__main__":
    serve()

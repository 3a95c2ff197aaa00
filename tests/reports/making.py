"""Makes reports through the product's own services, and reads them back."""

import re
from io import BytesIO

from pypdf import PdfReader, PdfWriter
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject

from reports import jobs, services
from reports.attachments import MANIFEST, sha256
from reports.models import Report
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.plant.models import Tag
from tests import builders


def ask(user=None, kind="sif", sif=None, plant=None, **more):
    with editing(user, Via.PAGE) as editor:
        return services.prepare(editor, services.describe(kind, plant or (sif and sif.plant), sif, **more))


def work(report):
    """Does what a worker would."""
    jobs.render(report.pk)
    return Report.objects.get(pk=report.pk)


def draft(*arguments, **more):
    return work(ask(*arguments, **more))


def sign(step, user, report):
    with editing(user, Via.PAGE) as editor:
        services.STEPS[step](editor, report)


def issue(people, **subject):
    report = draft(people[0], **subject)
    sign("check", people[1], report)
    sign("approve", people[2], report)
    return work(report)


def double_the_interval(tag="XV-1"):
    builders.save(Tag.objects.get(name=tag), test_interval_h=17520.0)


def reader(report):
    assert report.file, report.problem
    return PdfReader(BytesIO(report.file.content))


def pages(report):
    return [re.sub(r"\s+", " ", page.extract_text()) for page in reader(report).pages]


def nasty_sif():
    """Thirty tags, with long, Greek, Cyrillic and markup-laden names."""
    builders.make_source(
        "ИСТ", title='<img src="logo.png"> Справочник & {{ 7|add:7 }}', caveat="<b>Σημείωση</b>"
    )
    source = builders.make_source("ИСТ")
    record = builders.make_record(
        r"$\alpha$-ЗАПИСЬ-" + "Ж" * 60, source=source, lambda_du=50, note="</td></table>"
    )
    sensors = [f"ΠΤ-Θερμοκρασία-αντιδραστήρα-{n}-" + "W" * 40 for n in range(4)]
    barriers = [f"БАРЬЕР<{n}>" for n in range(14)]
    left, right = ([f"XV-{side}{n}" for n in range(5)] for side in "AB")
    for name in (*sensors, *barriers, *left, *right, "S1", "S2"):
        builders.make_tag(name, record=record)
    return builders.make_sif(
        'Защита <script>alert(1)</script> "реактора" από υπερπίεση ' + "Ω" * 30,
        builders.group(
            "Датчики <i>давления</i> с очень длинным названием", "2oo4", ", ".join(sensors), beta=0.05
        ),
        builders.group("Chain", "series", ", ".join(barriers)),
        builders.group(
            "Valves", "1oo2", f"Solenoids + {' + '.join(left)}, S1 + {' + '.join(right)}", beta=0.1
        ),
        builders.group("Solenoids", "1oo2", "S1, S2", beta=0.02),
        description='</style><link rel="attachment" href="secret.txt"> ' + "Длинное описание. " * 20,
    )


def sealed_pdf(folder, files, cover=None):
    """With those attachments. Its cover bears the hash of their manifest, or of the one among `cover`."""
    writer, text = PdfWriter(), DecodedStreamObject()
    page = writer.add_blank_page(600, 100)
    page["/Resources"][NameObject("/Font")] = DictionaryObject()
    text.set_data(f"BT ({sha256((cover or files).get(MANIFEST, b''))}) Tj ET".encode())
    page.replace_contents(text)
    for name, data in files.items():
        writer.add_attachment(name, data)
    writer.write(folder / "report.pdf")
    return folder / "report.pdf"

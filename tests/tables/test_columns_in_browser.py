from tests.tables import agencies


def upload(visitor, path, content):
    path.write_bytes(content)
    with visitor.redrawing():
        visitor.find_element("#block-table input[type=file]").send_keys(str(path))


def test_unknown_headings_are_corrected_on_the_page_and_a_link_keeps_the_choice(visitor, tmp_path):
    visitor.open("/illegitimacy?tab=own")
    upload(visitor, tmp_path / "dåb.csv", "Sogn;Døbte;Slegfred\nAlby;200;10\nBrede;50;4".encode("cp1252"))
    assert "say which is which" in visitor.text("#block-table")
    visitor.press("Slegfred", "#column-illegitimate option")
    visitor.press("Døbte", "#column-births option")
    visitor.open(visitor.driver.current_url.removeprefix(visitor.site))
    assert sorted(row[:2] for row in visitor.table("places")[:2]) == [["Alby", "5.0"], ["Brede", "8.0"]]
    assert visitor.console_errors() == []


def test_an_agencys_workbook_is_uploaded_as_it_comes(visitor, tmp_path):
    visitor.open("/pyramids?tab=own")
    upload(visitor, tmp_path / "mye.xlsx", agencies.ons_workbook())
    itfr = 7 * agencies.people("T", 0, 5) / agencies.people("F", 15, 50)
    assert visitor.table("results")[0][:2] == ["E01, Norland, District", f"{itfr:.2f}"]
    assert "sheets were read as the sex" in visitor.text()
    assert visitor.console_errors() == []

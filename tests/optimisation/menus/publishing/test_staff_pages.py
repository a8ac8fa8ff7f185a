from tests.support.cast import client_of


def test_publish_and_read(draft, manager, staff):
    client = client_of(manager)
    url = f"/h/aegean/published/new/{draft.pk}/"
    assert "keeps every rule" in client.get(url).text
    assert "Published." in client.post(url, {"start_date": "2027-03-01", "until": "2027-03-20"}, follow=True).text
    assert "Spring week" in client.get("/h/aegean/published/").text
    for page in ("today/", "week/", "diet/?avoids=sesame"):
        assert "Main-1" in client_of(staff).get(f"/h/aegean/{page}").text

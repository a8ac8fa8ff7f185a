from tests.support.api import Api


def test_the_viewer_tries_a_request_under_the_strict_policy_and_needs_no_other_host(page, live_server, hotel, staff):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs/")
    page.get_by_role("button", name="Authorize").click()
    page.locator(".modal-ux input").fill(f"Token {Api(staff, hotel).token}")
    page.get_by_role("button", name="Apply credentials").click()
    page.locator(".close-modal").click()
    page.locator("#operations-hotel-hotel_retrieve .opblock-summary-control").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_placeholder("hotel").fill(hotel.slug)
    page.get_by_role("button", name="Execute").click()
    page.get_by_text("Hotel Aegean").wait_for()
    assert [url for url in asked if not url.startswith((live_server.url, "data:", "blob:"))] == []

from menuplanning.hotels.tenancy import hotel_reverse
from tests.support.browser import assert_accessible, log_in


def assert_all_accessible(page, *paths):
    for path in paths:
        assert page.goto(path).ok, path
        assert_accessible(page)


def test_the_account_pages_are_accessible(page, manager, in_hotel):
    assert_all_accessible(page, "/login/", "/password/")
    log_in(page, manager)
    assert_all_accessible(page, "/account/", "/account/two-step/", f"{hotel_reverse('home')}members/")


def test_a_pressed_button_shows_that_it_was_heard(page):
    page.goto("/login/")
    # An answer without content leaves the page as it is while one is awaited.
    page.route("**/login/", lambda route: route.fulfill(status=204))
    page.fill("[name=username]", "maria")
    page.fill("[name=password]", "slow")
    page.get_by_role("button", name="Log in").click()
    assert page.locator("button.busy").inner_text() == "Log in"


def test_the_platform_pages_are_accessible(page, platform_admin, hotel):
    log_in(page, platform_admin)
    person = f"/admin/auth/user/{platform_admin.pk}/change/"
    assert_all_accessible(page, "/admin/hotels/hotel/", "/admin/hotels/hotel/add/", "/admin/auth/user/", person)

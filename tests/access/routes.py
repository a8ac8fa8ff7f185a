"""Who may use each route. The walk fails until a new route is listed here."""

from dataclasses import dataclass, field

# From the least to the most that a route can ask for.
ANYONE, LOGGED_IN, STAFF, CHEF, MANAGER, PLATFORM = range(6)


@dataclass(frozen=True)
class Route:
    needs: int
    row: str = ""  # the model whose key the address holds
    where: dict = field(default_factory=dict)  # which of its rows
    arguments: dict = field(default_factory=dict)  # the address's other parts
    to_write: int | None = None  # where changing needs more than reading
    key: str = "pk"  # the column of the row that the address holds
    is_published: bool = False  # whoever has the address may read the hotel's menu there


def each(prefix, names, *route, **options):
    return {prefix + name: Route(*route, **options) for name in names.split()}


def admin(model, needs, *others, to_write=None):
    """A model's admin pages."""
    prefix = f"admin:{model.lower().replace('.', '_')}_"
    return {
        **each(prefix, " ".join(["changelist", *others]), needs),
        **each(prefix, "history shortcut", needs, model),
        **each(prefix, "change", needs, model, to_write=to_write),
        **each(prefix, "delete", to_write or needs, model),
        **each(prefix, "add", to_write or needs),
    }


WRONG_LINK = {"secret": "x", "uidb64": "MQ", "token": "x", "manager": 1}

ROUTES = {
    **each("", "login logout set_language healthz", ANYONE),
    **each("", "start hotels", LOGGED_IN),
    **each("", "home", STAFF),
    **each("accounts:", "second_step forgotten_password reset_sent reset_done", ANYONE),
    **each("accounts:", "join reset handed_over_reset", ANYONE, arguments=WRONG_LINK),
    **each("accounts:", "profile change_password two_step", LOGGED_IN),
    **each("hotel:", "settings download", MANAGER),
    **each("members:", "list audit_trail", MANAGER),
    **each("members:", "role remove reset", MANAGER, "hotels.Membership"),
    **each("members:", "withdraw_invitation", MANAGER, "accounts.Invitation"),
    **each("members:", "tokens", STAFF),
    **each("members:", "revoke_token", MANAGER, "accounts.ApiToken"),
    **each("foods:", "health reviewed library price_moves history", CHEF),
    **each("foods:", "match serve", CHEF),
    **each("foods:", "guesses", CHEF, "foods.Ingredient"),
    **each("menus:", "list enter compare", CHEF),
    **each("menus:", "calendar edit dish add details savings drift risk left_out", CHEF, "menus.Menu"),
    **each("menus:", "unpublished download duplicate delete", CHEF, "menus.Menu"),
    **each("publishing:", "today tomorrow week diet list", STAFF),
    **each("publishing:", "kitchen purchasing menu_file card labels allergens", STAFF),
    **each("publishing:", "covers", CHEF),
    **each("publishing:", "links", MANAGER),
    **each("publishing:", "qr_code revoke", MANAGER, "publishing.GuestLink", {"kind": "page"}),
    **each("guests:", "page", ANYONE, "publishing.GuestLink", {"kind": "page"}, key="token", is_published=True),
    **each("guests:", "feed", ANYONE, "publishing.GuestLink", {"kind": "feed"}, key="token", is_published=True),
    **each("publishing:", "version version_file", STAFF, "publishing.Version"),
    **each("publishing:", "publish", MANAGER, "menus.Menu"),
    **each("publishing:", "withdraw", MANAGER, "publishing.Publication"),
    **each("planning:", "plan studies budget_studies study_size business under_way add_starter_catalogue", CHEF),
    **each("planning:", "business_terms fit_targets setup", MANAGER),
    **each("planning:", "replan rule_costs estimate_rules", CHEF, "menus.Menu"),
    **each(
        "planning:",
        "run run_progress run_problem cancel_run use_best keep_nearest",
        CHEF,
        "planning.Run",
        {"kind": "plan"},
    ),
    **each("planning:", "follow_advice", MANAGER, "planning.Run", {"kind": "plan"}),
    **each("planning:", "try_easing", CHEF, "planning.Run", {"kind": "estimate"}),
    **each("planning:", "study stop_study delete_study", CHEF, "planning.Study"),
    **each("admin:", "login logout", ANYONE),
    **each("admin:", "index autocomplete jsi18n catch_all", CHEF, arguments={"url": "nothing/"}),
    **each("admin:", "app_list", CHEF, arguments={"app_label": "foods"}),
    **admin("auth.User", PLATFORM),
    **each("admin:", "auth_user_password_change", PLATFORM, "auth.User"),
    **admin("hotels.Hotel", PLATFORM),
    **admin("foods.Nutrient", PLATFORM),
    **admin("foods.Allergen", PLATFORM),
    **admin("foods.LibraryFood", PLATFORM),
    **each("admin:importing_libraryupload_", "changelist add template export search", PLATFORM),
    **each("admin:importing_libraryupload_", "change progress", PLATFORM, "importing.LibraryUpload"),
    **each("admin:importing_upload_", "changelist add template export search", CHEF),
    **each("admin:importing_upload_", "change progress", CHEF, "importing.Upload"),
    **admin("foods.Dish", CHEF, "figures"),
    **admin("foods.Recipe", CHEF, "figures"),
    **admin("foods.Ingredient", CHEF),
    **admin("foods.Price", CHEF),
    **admin("foods.Meal", CHEF),
    **admin("foods.Course", CHEF),
    **admin("foods.FoodGroup", CHEF),
    **admin("foods.Family", CHEF),
    **admin("foods.Tag", CHEF),
    **admin("targets.Targets", CHEF, to_write=MANAGER),
    **admin("publishing.Board", CHEF, to_write=MANAGER),
    **each("api-", "schema docs unknown", ANYONE, arguments={"rest": "nothing/"}),
    **each("api:", "hotel production purchasing", STAFF),
    **each("api:", "nutrient-list allergen-list serviceday-list publication-list", STAFF),
    **each("api:", "publication-detail", STAFF, "publishing.Publication"),
    **each("api:", "version-detail", STAFF, "publishing.Version"),
    **each("api:", "meal-list course-list foodgroup-list family-list tag-list board-list", CHEF),
    **each("api:", "dish-list recipe-list ingredient-list price-list price-bulk imports", CHEF),
    **each("api:", "run-list menu-list covers-list covers-bulk", CHEF),
    **each("api:", "dish-detail", CHEF, "foods.Dish"),
    **each("api:", "recipe-detail", CHEF, "foods.Recipe"),
    **each("api:", "ingredient-detail", CHEF, "foods.Ingredient"),
    **each("api:", "price-detail", CHEF, "foods.Price"),
    **each("api:", "meal-detail", CHEF, "foods.Meal"),
    **each("api:", "course-detail", CHEF, "foods.Course"),
    **each("api:", "foodgroup-detail", CHEF, "foods.FoodGroup"),
    **each("api:", "family-detail", CHEF, "foods.Family"),
    **each("api:", "tag-detail", CHEF, "foods.Tag"),
    **each("api:", "targets-list", CHEF, to_write=MANAGER),
    **each("api:targets-", "detail review", CHEF, "targets.Targets", to_write=MANAGER),
    **each("api:run-", "detail cancel use-best keep-nearest problem", CHEF, "planning.Run", {"kind": "plan"}),
    **each("api:", "study-list", CHEF),
    **each("api:", "study-detail", CHEF, "planning.Study", {"kind": "budget"}),
    **each("api:menu-", "detail edit undo redo duplicate replan alternatives savings risk", CHEF, "menus.Menu"),
    **each("api:", "menu-publish", MANAGER, "menus.Menu"),
    **each("api:", "publication-withdraw", MANAGER, "publishing.Publication"),
}

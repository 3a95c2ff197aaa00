"""Which users, plants and tokens someone may manage."""

from django.db.models import QuerySet

from sildata.core.models import ApiToken, Role, User
from sildata.plant.models import Plant


def managed_users(admin: User) -> QuerySet[User]:
    """A plant's administrator sees everyone too, since anyone may be given a role there."""
    admin.require(Role.ADMIN, None)
    return User.objects.prefetch_related("plant_roles__plant")


def managed_plants(admin: User) -> list[Plant]:
    return [plant for plant in admin.visible(Plant.objects.all()) if admin.holds(Role.ADMIN, plant.pk)]


def plant_roles(admin: User, user: User) -> dict[Plant, str]:
    grants = user.plant_roles.all()
    return {
        grant.plant: grant.role for grant in grants if grant.role and admin.holds(Role.ADMIN, grant.plant_id)
    }


def managed_tokens(user: User) -> QuerySet[ApiToken]:
    tokens = ApiToken.objects.select_related("user")
    return tokens if user.holds_everywhere(Role.ADMIN) else tokens.filter(user=user)

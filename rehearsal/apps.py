from django.apps import AppConfig


class RehearsalConfig(AppConfig):
    name = "rehearsal"

    def ready(self) -> None:
        from portal.operations import production
        from rehearsal import demo

        production.DATABASE_CHECKS.append(demo.users_left)

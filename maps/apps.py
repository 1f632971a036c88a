from django.apps import AppConfig


class MapsConfig(AppConfig):
    name = "maps"
    verbose_name = "Maps"

    def ready(self) -> None:
        from assessments import imports, registry
        from maps.importing import StudyImporter
        from maps.method import MapMethod, MapOptionsMethod

        registry.register(MapMethod())
        registry.register(MapOptionsMethod())
        imports.register(StudyImporter())
